/**
 * What each statement does. A plan turns a case's lines into checked steps, and a run performs them and reaches a
 * verdict.
 */
@NullMarked
package dev.bowfin.stacks.scenario.internal.steps;

import org.jspecify.annotations.NullMarked;
