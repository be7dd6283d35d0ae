/** What the window shows for ST alone: the map of a Transfer over its receiver's buffers. */
@NullMarked
package dev.bowfin.app.ui.st;

import org.jspecify.annotations.NullMarked;
