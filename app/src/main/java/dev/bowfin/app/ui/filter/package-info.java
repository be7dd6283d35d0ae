/** The display filter bar, its completion and history, and filters made from a picked field. */
@NullMarked
package dev.bowfin.app.ui.filter;

import org.jspecify.annotations.NullMarked;
