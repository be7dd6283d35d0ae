package dev.bowfin.stacks.sscop.internal.engine;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.stacks.engine.Inbox;
import org.jspecify.annotations.Nullable;

/** Puts what one peer sends in the inbox, and knows whether the stream of the present connection is whole. */
final class Delivery {
    private final Inbox inbox;
    private Inbox.@Nullable Item stream;
    private long position;
    private @Nullable String doubt;
    private boolean lossKnown;
    private @Nullable String trouble;

    Delivery(Inbox inbox) {
        this.inbox = inbox;
    }

    /** Adds an SDU to the stream. Returns whether it was stored. */
    boolean sdu(Bytes data) {
        if (trouble != null) {
            return false;
        }
        try {
            if (stream == null) {
                stream = inbox.open("stream");
            }
            stream.write(position, data);
            position += data.length();
            stream.endMessage(position);
            return true;
        } catch (Problem problem) {
            trouble = problem.getMessage();
            return false;
        }
    }

    /** Stores a UD or MD, which is a whole of its own. Returns whether it was stored. */
    boolean unit(String kind, Bytes data) {
        Inbox.Item open = null;
        try {
            Inbox.Item item = inbox.open(kind);
            open = item;
            item.write(0, data);
            item.endMessage(data.length());
            open = null;
            item.finish();
            return true;
        } catch (Problem problem) {
            trouble = problem.getMessage();
            if (open != null) {
                open.abandon(String.valueOf(trouble), data.length());
            }
            return false;
        }
    }

    /** The stream, if there is or will be one, may lack SDUs. */
    void doubt(String why) {
        doubt = doubt == null ? why : doubt;
    }

    /** The peer has sent SDUs that will never be delivered. */
    void lose(String why) {
        doubt = lossKnown ? doubt : why;
        lossKnown = true;
    }

    /** Whether something could not be stored, so that the connection must be aborted. */
    boolean inTrouble() {
        return trouble != null;
    }

    /** Why something could not be stored, if so. It is told once. */
    @Nullable
    String takeTrouble() {
        String taken = trouble;
        trouble = null;
        return taken;
    }

    /**
     * Ends the stream with its connection. Returns why it is not whole; null if it is, or if there was none.
     *
     * @param failure why the connection ended badly, if it did
     * @param asked whether this end's user released it, and so wanted no more; then only a known loss is returned
     */
    @Nullable
    String end(@Nullable String failure, boolean asked) {
        Inbox.Item ended = stream;
        String cause = failure != null ? failure : ended != null || lossKnown ? doubt : null;
        boolean excused = asked && failure == null && !lossKnown;
        stream = null;
        position = 0;
        doubt = null;
        lossKnown = false;
        if (ended != null && cause != null) {
            // SD numbers do not tell how many bytes are missing.
            ended.abandon(cause, 0);
        } else if (ended != null) {
            try {
                ended.finish();
            } catch (Problem problem) {
                trouble = problem.getMessage();
            }
        }
        return excused ? null : cause;
    }
}
