/**
 * SSCOP (Q.2110) over time: {@code SscopStack}, its declarations, and what engine and observer share, which is
 * {@code EntityTable}, {@code Rules} and {@code Sequence}. Sequence numbers are held unwrapped, as longs.
 */
@NullMarked
package dev.bowfin.stacks.sscop.internal;

import org.jspecify.annotations.NullMarked;
