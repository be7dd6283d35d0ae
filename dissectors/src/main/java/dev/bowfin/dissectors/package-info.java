/**
 * Bytes to fields and back. This package holds what all the others share: a window on bytes, and the error
 * that tells a user what went wrong.
 */
@NullMarked
package dev.bowfin.dissectors;

import org.jspecify.annotations.NullMarked;
