/** Writes a diagram as pictures, as the source of other diagram tools, or as text, in pages that each format can take. */
@NullMarked
package dev.bowfin.app.diagram.export;

import org.jspecify.annotations.NullMarked;
