/** The window. {@link dev.bowfin.app.ui.Window} opens it, and {@code Features} lists what is in it. Views are thin: their logic is in view models and in the workspace, which have no controls. */
@NullMarked
package dev.bowfin.app.ui;

import org.jspecify.annotations.NullMarked;
