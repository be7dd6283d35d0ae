/**
 * Sockets, libpcap, and the single-threaded loop that drives an engine over them in real time.
 */
@NullMarked
package dev.bowfin.stacks.live.internal;

import org.jspecify.annotations.NullMarked;
