/**
 * Runs cases for the command line and the window: finds the bundled ones, runs a series over one link, and saves what
 * it records. The packages below take one case from its text, through checked steps, to a run on a stage.
 */
@NullMarked
package dev.bowfin.stacks.scenario.internal;

import org.jspecify.annotations.NullMarked;
