/**
 * Small tools that several packages share. Not part of the public API.
 */
@NullMarked
package dev.bowfin.dissectors.internal;

import org.jspecify.annotations.NullMarked;
