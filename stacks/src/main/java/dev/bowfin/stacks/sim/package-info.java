/**
 * Engines on simulated links with a virtual clock. The same seed always gives the same run.
 */
@NullMarked
package dev.bowfin.stacks.sim;

import org.jspecify.annotations.NullMarked;
