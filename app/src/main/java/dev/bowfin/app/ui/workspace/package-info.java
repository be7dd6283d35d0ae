/** What every view shares: the open trace and its analysis, the filter, the selection, background work and messages. It has no controls, and is used on the UI thread only, unless a class says otherwise. */
@NullMarked
package dev.bowfin.app.ui.workspace;

import org.jspecify.annotations.NullMarked;
