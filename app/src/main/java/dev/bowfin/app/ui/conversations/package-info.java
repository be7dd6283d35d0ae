/**
 * The Conversations panel: each conversation down to its smallest parts.
 */
@NullMarked
package dev.bowfin.app.ui.conversations;

import org.jspecify.annotations.NullMarked;
