/** Each kind of link, opened: UDP sockets, Ethernet through libpcap or in a tunnel, and IP. */
@NullMarked
package dev.bowfin.stacks.live.internal.wire;

import org.jspecify.annotations.NullMarked;
