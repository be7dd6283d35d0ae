/**
 * Runs an engine in real time. A driver is the single-threaded loop over real or simulated links, and an endpoint gives
 * it a thread and takes calls from any other.
 */
@NullMarked
package dev.bowfin.stacks.live.internal.endpoint;

import org.jspecify.annotations.NullMarked;
