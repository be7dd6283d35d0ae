/** The window's frame: menus, tool bar, docks and status bar, and the contract by which a {@link dev.bowfin.app.ui.shell.Feature} puts its panels and actions there. */
@NullMarked
package dev.bowfin.app.ui.shell;

import org.jspecify.annotations.NullMarked;
