/**
 * What a capture and an endpoint have in common: a source that is started, feeds the workspace and is stopped.
 */
@NullMarked
package dev.bowfin.app.ui.live;

import org.jspecify.annotations.NullMarked;
