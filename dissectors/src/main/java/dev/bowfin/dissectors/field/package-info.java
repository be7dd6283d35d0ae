/**
 * Field declarations. Tree, byte highlighting, filter, columns, JSON, encoders and the field reference all
 * come from one {@link dev.bowfin.dissectors.field.Field}.
 */
@NullMarked
package dev.bowfin.dissectors.field;

import org.jspecify.annotations.NullMarked;
