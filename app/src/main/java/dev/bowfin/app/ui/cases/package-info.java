/** What the scenario editor and the conformance panel share: naming links, and running cases in the background. */
@NullMarked
package dev.bowfin.app.ui.cases;

import org.jspecify.annotations.NullMarked;
