/** What the window remembers between runs. */
@NullMarked
package dev.bowfin.app.ui.settings;

import org.jspecify.annotations.NullMarked;
