/**
 * Follows LASTport in a trace. {@code LastportObserver} leads each message through the indexes to the {@code Observed}
 * node, circuit or association that it is about.
 */
@NullMarked
package dev.bowfin.stacks.lastport.internal.observer;

import org.jspecify.annotations.NullMarked;
