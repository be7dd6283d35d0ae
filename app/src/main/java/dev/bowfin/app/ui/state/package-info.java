/**
 * The State panel: both ends' variables at the current frame.
 */
@NullMarked
package dev.bowfin.app.ui.state;

import org.jspecify.annotations.NullMarked;
