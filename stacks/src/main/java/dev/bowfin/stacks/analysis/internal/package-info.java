/**
 * The pass that feeds observers, and the tables that keep what they write. One thread writes; rows are only ever
 * added and cells overwritten whole, so other threads read without locks. Large tables move out of the heap.
 */
@NullMarked
package dev.bowfin.stacks.analysis.internal;

import org.jspecify.annotations.NullMarked;
