/**
 * XTP 4.0 over time: {@code XtpStack}, its declarations, and what engine and observer share, which is {@code Rules},
 * {@code Profile}, {@code Rate} and {@code StateTable}. Both count a stream in positions, which start at its first
 * sequence number and never wrap. Clause numbers are those of the Xpress Transport Protocol Specification, revision
 * 4.0.
 */
@NullMarked
package dev.bowfin.stacks.xtp.internal;

import org.jspecify.annotations.NullMarked;
