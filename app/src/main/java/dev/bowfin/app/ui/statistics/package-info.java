/**
 * The Statistics panel: the protocol hierarchy, and the observers' own tables.
 */
@NullMarked
package dev.bowfin.app.ui.statistics;

import org.jspecify.annotations.NullMarked;
