/**
 * LASTport 3.1 over time: {@code LastportStack}, its declarations, and what engine and observer share, which is the
 * three state tables, {@code Rules}, {@code Segments} and {@code Offer}.
 */
@NullMarked
package dev.bowfin.stacks.lastport.internal;

import org.jspecify.annotations.NullMarked;
