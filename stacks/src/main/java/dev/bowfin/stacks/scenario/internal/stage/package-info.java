/**
 * Where a case runs: the ends and links that it declares, in a simulation or on a wire to someone else's
 * implementation.
 */
@NullMarked
package dev.bowfin.stacks.scenario.internal.stage;

import org.jspecify.annotations.NullMarked;
