/**
 * SSCOP for one host. {@code SscopEngine} keeps an {@code Endpoint} for each peer, whose {@code Entity} runs the state
 * table and owns a {@code Transmitter} and a {@code Receiver}.
 */
@NullMarked
package dev.bowfin.stacks.sscop.internal.engine;

import org.jspecify.annotations.NullMarked;
