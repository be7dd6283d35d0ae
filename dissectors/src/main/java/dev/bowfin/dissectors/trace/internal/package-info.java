/**
 * The file formats, and the index that gives random access to their frames.
 */
@NullMarked
package dev.bowfin.dissectors.trace.internal;

import org.jspecify.annotations.NullMarked;
