package dev.bowfin.stacks.analysis.internal;

import dev.bowfin.stacks.engine.internal.RangeSet;
import dev.bowfin.stacks.observe.End;

/** Where the capture is known to lack frames of one conversation. Most conversations never need one. */
final class Coverage {
    /** A frame may claim any number; more than this would say nothing about the capture. */
    private static final long MOST_AT_ONCE = 1 << 20;

    private static final int MOST_STRETCHES = 1024;

    final ConversationRecord conversation;

    /** For each end, the frames just before which some of its own may be missing. */
    private final RangeSet[] stretches = {new RangeSet(), new RangeSet()};

    private final int[] counts = new int[2];
    private long missed;

    /** Frames from an end that has none in the trace so far, and the frame that first showed them. */
    private long unheard;

    private int unheardFrame;

    Coverage(ConversationRecord conversation) {
        this.conversation = conversation;
    }

    Results results() {
        return conversation.results;
    }

    /** @param heard whether the conversation has any frame from that end */
    void missed(End sender, long frames, int since, int frame, boolean heard) {
        int end = sender.ordinal();
        // Past the limit the stretches run together, which errs towards doubt.
        stretches[end].add(counts[end]++ < MOST_STRETCHES ? Math.min(since + 1, frame) : 1, frame + 1L);
        long count = Math.min(Math.max(1, frames), MOST_AT_ONCE);
        if (heard) {
            missed += count;
            results().capture().missed(frame, count);
        } else {
            unheard += count;
            if (unheardFrame == 0) {
                unheardFrame = frame;
                results().capture().unheard(frame);
            }
        }
    }

    /** Both ends have frames in the trace now, so what one lacked was merely missed. */
    void bothHeard() {
        if (unheardFrame != 0) {
            results().capture().heard(unheardFrame);
            results().capture().missed(unheardFrame, unheard);
            missed += unheard;
            unheardFrame = 0;
        }
    }

    long missed() {
        return missed;
    }

    boolean lacks(End sender, int since, int until) {
        return stretches[sender.ordinal()].nextHeld(since + 1L) <= until;
    }
}
