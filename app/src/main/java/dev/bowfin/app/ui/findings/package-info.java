/**
 * The Findings panel, and the count of findings in the status bar.
 */
@NullMarked
package dev.bowfin.app.ui.findings;

import org.jspecify.annotations.NullMarked;
