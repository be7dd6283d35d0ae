/**
 * The Follow panel: a payload as text or hex, a page at a time.
 */
@NullMarked
package dev.bowfin.app.ui.follow;

import org.jspecify.annotations.NullMarked;
