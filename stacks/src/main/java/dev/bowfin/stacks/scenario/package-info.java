/** Scenario files: scripts that drive engines, send exact frames and check what comes back. */
@NullMarked
package dev.bowfin.stacks.scenario;

import org.jspecify.annotations.NullMarked;
