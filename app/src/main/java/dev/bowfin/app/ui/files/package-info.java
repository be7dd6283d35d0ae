/** The File menu, drag and drop, the window's title, pasted hex and Decode As. */
@NullMarked
package dev.bowfin.app.ui.files;

import org.jspecify.annotations.NullMarked;
