/**
 * Parts that engines and observers share: state tables, timers and sets of ranges.
 */
@NullMarked
package dev.bowfin.stacks.engine.internal;

import org.jspecify.annotations.NullMarked;
