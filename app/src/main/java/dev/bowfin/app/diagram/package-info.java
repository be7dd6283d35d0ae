/**
 * The sequence diagram of an analysis, for any protocol. A {@link dev.bowfin.app.diagram.Diagram} keeps a few bytes a
 * message; its rows are read, laid out and drawn one at a time, on whatever {@link dev.bowfin.app.drawing.Surface}.
 */
@NullMarked
package dev.bowfin.app.diagram;

import org.jspecify.annotations.NullMarked;
