package dev.bowfin.stacks.st.internal.observer;

import dev.bowfin.stacks.observe.Claim;
import java.time.Duration;
import java.util.ArrayDeque;

/** Decides when and how a connection's {@link Claim}s end, if nothing in the trace proves or withdraws them. */
final class Suspicions {
    /** How long the trace has to explain an apparent fault. It is longer than all retries of an operation take. */
    private static final long PATIENCE = Duration.ofSeconds(10).toNanos();

    private static final int MOST = 256;

    private final ObservedConnection connection;
    private final ArrayDeque<Entry> entries = new ArrayDeque<>(0);

    /** What it would take for the accused end to be innocent. */
    enum Weight {
        /** One frame that the capture missed. It ends as a warning, unless the capture is shown to miss frames. */
        WEAK,
        /** Several mishaps together. It is an error on a connection that shows none, and otherwise a warning. */
        STRONG,
        /** The same, once the other end has had its say. */
        STRONG_ONCE_HEARD
    }

    private record Entry(Claim claim, Weight weight, ObservedEnd accused, ObservedEnd from, int frame, long time) {}

    Suspicions(ObservedConnection connection) {
        this.connection = connection;
    }

    /** @param from the end whose frames could explain it */
    void add(Claim claim, Weight weight, ObservedEnd accused, ObservedEnd from) {
        if (entries.size() == MOST) {
            decide(entries.remove());
        }
        entries.add(new Entry(claim, weight, accused, from, connection.scene.frame(), connection.scene.time()));
    }

    /** Ends those that have waited long enough. A silence may be a step of the capture's clock, and does not count. */
    void expire() {
        Scene scene = connection.scene;
        for (Entry first = entries.peek(); first != null; first = entries.peek()) {
            long waited = scene.time() - first.time;
            if (waited <= PATIENCE || waited - scene.recorder.silence(first.frame) <= PATIENCE) {
                return;
            }
            decide(entries.remove());
        }
    }

    void decideAll() {
        while (!entries.isEmpty()) {
            decide(entries.remove());
        }
    }

    private void decide(Entry entry) {
        boolean strong = entry.weight == Weight.STRONG
                || (entry.weight == Weight.STRONG_ONCE_HEARD
                        && entry.accused.peer().heardSince(entry.frame));
        if (!entry.from.heardSince(0) || (entry.weight == Weight.WEAK && connection.lacking())) {
            entry.claim.withdraw();
        } else if (strong && connection.spotless()) {
            entry.claim.prove();
        } else {
            entry.claim.settle();
        }
    }
}
