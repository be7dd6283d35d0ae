/** The sequence diagram in the window: only the rows in sight are read and drawn. */
@NullMarked
package dev.bowfin.app.ui.diagram;

import org.jspecify.annotations.NullMarked;
