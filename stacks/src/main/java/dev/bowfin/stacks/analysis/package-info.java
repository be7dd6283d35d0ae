/**
 * One ordered pass over a trace, and its results: conversations, their parts and payloads, findings, links between
 * frames, and both ends' state after any frame. Start at {@link dev.bowfin.stacks.analysis.Analysis}.
 */
@NullMarked
package dev.bowfin.stacks.analysis;

import org.jspecify.annotations.NullMarked;
