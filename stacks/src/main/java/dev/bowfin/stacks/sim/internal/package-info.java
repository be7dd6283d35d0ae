/**
 * The dice and the armed faults that decide what a link does to each message; live links use them too.
 */
@NullMarked
package dev.bowfin.stacks.sim.internal;

import org.jspecify.annotations.NullMarked;
