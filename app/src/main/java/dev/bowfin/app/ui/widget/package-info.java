/** Small controls, dialogs and the theme, shared by every view. */
@NullMarked
package dev.bowfin.app.ui.widget;

import org.jspecify.annotations.NullMarked;
