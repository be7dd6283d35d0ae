/**
 * A filter's way from text to a test: tokens, a syntax tree, then a type-checked tree of small objects that read one
 * frame's field values. Also what an editor needs to help with writing a filter.
 */
@NullMarked
package dev.bowfin.dissectors.filter.internal;

import org.jspecify.annotations.NullMarked;
