/**
 * XTP 4.0 over time. {@code Rules}, {@code Profile}, {@code Rate} and {@code StreamState} hold what the engine and
 * the observer share. Both count a stream in positions, which start at its first sequence number and never wrap.
 * Clause numbers are those of the Xpress Transport Protocol Specification, revision 4.0.
 */
@NullMarked
package dev.bowfin.stacks.xtp.internal;

import org.jspecify.annotations.NullMarked;
