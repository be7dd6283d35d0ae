/** The current frame in full: its field tree and its bytes, linked both ways. */
@NullMarked
package dev.bowfin.app.ui.detail;

import org.jspecify.annotations.NullMarked;
