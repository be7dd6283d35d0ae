/**
 * The behaviour of the Scheduled Transfer Protocol (ST Rev 1.5). {@code Rules}, {@code Tiling}, {@code Exposure},
 * {@code Segment} and {@code ConnectionTable} are the rules that both sides share. {@code StEngine} runs them as one
 * end device, through a {@code Connection} and its {@code Sequence}s. {@code StObserver} and the {@code Observed}
 * classes follow both ends in a trace, and {@code AliasingAudit} judges their identifiers.
 */
@NullMarked
package dev.bowfin.stacks.st.internal;

import org.jspecify.annotations.NullMarked;
