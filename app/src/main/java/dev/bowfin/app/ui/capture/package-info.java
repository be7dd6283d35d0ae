/**
 * Capturing from an interface, a pipe or a command into the window.
 */
@NullMarked
package dev.bowfin.app.ui.capture;

import org.jspecify.annotations.NullMarked;
