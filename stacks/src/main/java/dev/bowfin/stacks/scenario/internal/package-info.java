/**
 * A scenario's way from text to a verdict. Includes, calls and tables are written out, each case's lines become
 * checked steps, and the steps run on a stage: a simulation, or a wire to someone else's implementation.
 */
@NullMarked
package dev.bowfin.stacks.scenario.internal;

import org.jspecify.annotations.NullMarked;
