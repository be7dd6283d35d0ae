/**
 * The only code that touches a network; nothing in it starts by itself. This package has what the others share: a link
 * as users write it, and a trace that is written as frames come.
 */
@NullMarked
package dev.bowfin.stacks.live.internal;

import org.jspecify.annotations.NullMarked;
