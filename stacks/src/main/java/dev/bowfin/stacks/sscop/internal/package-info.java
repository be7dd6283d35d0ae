/**
 * SSCOP's behaviour (Q.2110). {@code Transitions}, {@code StatusRules} and {@code Sequence} hold the rules; the
 * engine runs on them, and the observer judges a trace by them. Sequence numbers are held unwrapped, as longs.
 */
@NullMarked
package dev.bowfin.stacks.sscop.internal;

import org.jspecify.annotations.NullMarked;
