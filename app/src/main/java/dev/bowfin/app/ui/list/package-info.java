/** The packet list: its columns, order, colours and selection, and the commands that move through it. */
@NullMarked
package dev.bowfin.app.ui.list;

import org.jspecify.annotations.NullMarked;
