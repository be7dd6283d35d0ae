/**
 * The Scheduled Transfer Protocol (ST Rev 1.5) over time: {@code StStack}, its declarations, and what engine and
 * observer share. {@code Rules}, {@code Tiling}, {@code Exposure}, {@code Segment} and {@code ConnectionTable} are the
 * rules that the one keeps to and the other checks.
 */
@NullMarked
package dev.bowfin.stacks.st.internal;

import org.jspecify.annotations.NullMarked;
