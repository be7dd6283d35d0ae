/**
 * Field values to text and back.
 */
@NullMarked
package dev.bowfin.dissectors.field.internal;

import org.jspecify.annotations.NullMarked;
