/**
 * Protocol behaviour over time. Each protocol offers one {@link dev.bowfin.stacks.Stack}: an engine that acts as
 * either end, and an observer that follows both ends through a trace.
 */
@NullMarked
package dev.bowfin.stacks;

import org.jspecify.annotations.NullMarked;
