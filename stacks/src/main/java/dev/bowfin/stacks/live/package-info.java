/**
 * The only code that touches a network. An {@link dev.bowfin.stacks.live.Endpoint} runs an engine on real links, and
 * a {@link dev.bowfin.stacks.live.Capture} records an interface or a pipe. Neither starts by itself.
 */
@NullMarked
package dev.bowfin.stacks.live;

import org.jspecify.annotations.NullMarked;
