/** The page that the window shows with no trace, and the Help menu and appearance commands. */
@NullMarked
package dev.bowfin.app.ui.start;

import org.jspecify.annotations.NullMarked;
