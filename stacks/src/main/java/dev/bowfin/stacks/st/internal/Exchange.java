package dev.bowfin.stacks.st.internal;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.st.internal.Operation;
import org.jspecify.annotations.Nullable;

/** An operation that expects an answer, and its repetitions (10.1, table 9). */
final class Exchange {
    /** A copy that comes sooner than this was made by the network. */
    private static final long LEAST_TIMEOUT = 5_000_000;

    private final Lookout lookout;
    private Operation operation = Operation.UNDEFINED;
    private int first;
    private int latest;
    private long latestTime;
    private int retries;
    private boolean answered;

    Exchange(Lookout lookout) {
        this.lookout = lookout;
    }

    /** The frame in which it first came; 0 if it has not. */
    int first() {
        return first;
    }

    boolean answered() {
        return answered;
    }

    /** Takes the request in hand, and returns whether it is the first. */
    boolean request() {
        long waited = lookout.time() - latestTime;
        if (first == 0) {
            first = lookout.frame();
            operation = lookout.message.operation();
        } else if (waited < LEAST_TIMEOUT) {
            lookout.step().repeats(first);
            lookout.report(StFindings.DUPLICATE, operation + " comes a second time", latest);
        } else {
            retries++;
            lookout.step().repeats(first);
            lookout.report(StFindings.OP_TIMEOUT, operation + " is sent again after " + Text.duration(waited), latest);
            if (!answered) {
                lookout.recorder.lost(latest);
            }
        }
        latest = lookout.frame();
        latestTime = lookout.time();
        return latest == first;
    }

    /** Takes the answer in hand. */
    void answer() {
        lookout.step().answers(latest);
        answered = true;
    }

    /** Reports a request that was repeated in vain, and returns the words for it; null if there is none. */
    @Nullable
    String settle() {
        if (answered || retries == 0) {
            return null;
        }
        String text = operation + " was sent " + (retries + 1) + " times and never answered";
        lookout.recorder.report(latest, StFindings.MAX_RETRY, text, first);
        retries = 0;
        return text;
    }
}
