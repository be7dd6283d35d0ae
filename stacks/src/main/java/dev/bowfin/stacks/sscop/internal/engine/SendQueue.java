package dev.bowfin.stacks.sscop.internal.engine;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.sscop.internal.SscopParameters;
import dev.bowfin.stacks.sscop.internal.SscopServices;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The transmission queue and buffer (Figure 20, note 1). They hold places in the user's data rather than copies, so
 * their size does not depend on the size of what is sent.
 */
final class SendQueue {
    /** The most send requests that may await acknowledgement. */
    static final int MAX_REQUESTS = 1 << 20;

    private final ArrayDeque<Submission> queue = new ArrayDeque<>();
    private @Nullable Sdu[] ring = new Sdu[16];
    private long vtA;
    private long vtS;
    private int unsettled;

    /** One send request. It is settled once its user has heard that it was sent or has failed. */
    private static final class Submission {
        final Source data;
        final int sduSize;
        long taken;
        boolean settled;

        Submission(Source data, int sduSize) {
            this.data = data;
            this.sduSize = sduSize;
        }
    }

    /** One SDU that has left the queue. */
    static final class Sdu {
        /** VT(PS) when it was last sent (7.5 c). */
        long stamp;
        /** Whether it was freed on being acknowledged out of sequence. */
        boolean released;

        private final Submission from;
        private final long position;
        private final int length;

        private Sdu(Submission from) {
            this.from = from;
            this.position = from.taken;
            this.length = (int) Math.min(from.sduSize, from.data.length() - position);
        }

        int length() {
            return length;
        }

        void read(Bytes into) {
            from.data.read(position, into);
        }

        private boolean isLast() {
            return position + length == from.data.length();
        }

        private Bytes copy() {
            return from.data.read(position, length);
        }
    }

    long vtA() {
        return vtA;
    }

    long vtS() {
        return vtS;
    }

    boolean hasUnsent() {
        return !queue.isEmpty();
    }

    /** How many send requests have yet to succeed or fail. */
    int unsettled() {
        return unsettled;
    }

    void submit(Source data, int sduSize) {
        if (queue.size() >= MAX_REQUESTS) {
            throw new Problem(MAX_REQUESTS + " sends are waiting already", "Wait until some have been sent");
        }
        queue.add(new Submission(data, sduSize));
        unsettled++;
    }

    /** Moves the first SDU of the queue into the buffer as number VT(S). */
    void advance() {
        if (vtS - vtA == ring.length) {
            @Nullable Sdu[] larger = new Sdu[2 * ring.length];
            for (long ns = vtA; ns < vtS; ns++) {
                larger[(int) ns & (larger.length - 1)] = ring[slot(ns)];
            }
            ring = larger;
        }
        ring[slot(vtS++)] = take();
    }

    /** An SDU from VT(A) to VT(S) - 1. */
    Sdu get(long ns) {
        return Objects.requireNonNull(ring[slot(ns)]);
    }

    void acknowledge(long nr, Port port) {
        for (; vtA < nr; vtA++) {
            Sdu sdu = get(vtA);
            ring[slot(vtA)] = null;
            if (sdu.isLast() && settle(sdu.from)) {
                port.signal(SscopServices.SENT.with("bytes", sdu.from.data.length()));
            }
        }
    }

    /** Gives up on the buffer's SDUs, and perhaps the queue's. Returns how many requests that fails. */
    int giveUp(boolean queueToo) {
        int before = unsettled;
        for (long ns = vtA; ns < vtS; ns++) {
            settle(get(ns).from);
        }
        if (queueToo) {
            queue.forEach(this::settle);
        }
        return before - unsettled;
    }

    void clearQueue() {
        queue.clear();
    }

    /** Empties the buffer, and numbers from {@code first} on. */
    void restartAt(long first) {
        Arrays.fill(ring, null);
        vtA = first;
        vtS = first;
    }

    /** Removes the buffer's SDUs from a number on and then the whole queue, and gives each to the user (6.1.2 d). */
    int retrieve(long first, Consumer<Bytes> user) {
        long from = Math.min(first, vtS);
        long count = vtS - from;
        long bytes = 0;
        for (long ns = from; ns < vtS; ns++) {
            bytes += get(ns).length;
        }
        for (Submission waiting : queue) {
            long rest = Math.min(waiting.data.length() - waiting.taken, SscopParameters.MAX_BUFFERED + 1);
            bytes += rest;
            count += Math.max(1, rest / waiting.sduSize);
        }
        if (bytes > SscopParameters.MAX_BUFFERED || count > 2L * SscopParameters.MAX_WINDOW) {
            throw new Problem("More than 64 MiB or 131,072 SDUs are waiting", "Send less before you retrieve it");
        }
        int failed = giveUp(true);
        for (long ns = from; ns < vtS; ns++) {
            if (!get(ns).released) {
                get(ns).released = true;
                user.accept(get(ns).copy());
            }
        }
        while (hasUnsent()) {
            user.accept(take().copy());
        }
        return failed;
    }

    private Sdu take() {
        Sdu sdu = new Sdu(queue.element());
        sdu.from.taken += sdu.length;
        if (sdu.isLast()) {
            queue.remove();
        }
        return sdu;
    }

    private boolean settle(Submission submission) {
        if (submission.settled) {
            return false;
        }
        submission.settled = true;
        unsettled--;
        return true;
    }

    private int slot(long ns) {
        return (int) ns & (ring.length - 1);
    }
}
