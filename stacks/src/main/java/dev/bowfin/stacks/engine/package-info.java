/**
 * The contract between a protocol engine and whatever runs it. An engine takes messages, requests and the time, and
 * gives messages, signals and its next deadline. No thread, socket, file or clock lives inside one.
 */
@NullMarked
package dev.bowfin.stacks.engine;

import org.jspecify.annotations.NullMarked;
