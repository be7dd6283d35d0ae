/**
 * Follows LASTport in a trace. {@code LastportObserver} leads each message through the indexes to the {@code Observed}
 * node, circuit or association that it is about. {@code Causes} first undoes skew, and {@code Formats} checks the message
 * by itself. A transaction's segments go on through its slot to one try, where {@code Recurrence} keeps two tries with
 * one number apart.
 */
@NullMarked
package dev.bowfin.stacks.lastport.internal.observer;

import org.jspecify.annotations.NullMarked;
