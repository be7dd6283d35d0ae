/** Lines, shapes and text that come out alike on the screen, in SVG and in PNG. Diagrams and graphs share them. */
@NullMarked
package dev.bowfin.app.drawing;

import org.jspecify.annotations.NullMarked;
