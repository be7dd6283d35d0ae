/**
 * What an observer is given, and where it writes what it learns. An observer sits in the middle of a wire: a frame
 * that it saw may have been lost afterwards, one that it missed may have arrived, and the trace may start late. It
 * says "unknown" rather than guess, and accuses an end only on evidence.
 */
@NullMarked
package dev.bowfin.stacks.observe;

import org.jspecify.annotations.NullMarked;
