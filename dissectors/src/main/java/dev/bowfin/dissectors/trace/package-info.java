/**
 * Trace files: an index of their frames, random access to each, and writers.
 */
@NullMarked
package dev.bowfin.dissectors.trace;

import org.jspecify.annotations.NullMarked;
