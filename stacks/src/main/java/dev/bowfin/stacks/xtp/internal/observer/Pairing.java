package dev.bowfin.stacks.xtp.internal.observer;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOFLOW;

import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.xtp.internal.XtpView;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Step;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Ties a return key to its association when the trace lacks the key exchange. Nothing but the numbers in the packets
 * can do that, so it is done only where one association fits best, and a stream that another could own is doubted.
 */
final class Pairing {
    private static final int MOST_WAITING = 64;
    /** How far sync may be from its echo, and seq from rseq, in packets that are taken for one association's. */
    private static final int SYNC_AHEAD = 64;

    private static final int SYNC_BEHIND = 2;
    private static final long WIDEST = 16 << 20;
    private static final long NO_FIT = Long.MAX_VALUE;

    private final Scene scene;
    /** Associations of which only one context's key was shown, by that context's host and then the other's. */
    private final Map<Hosts, ArrayDeque<ObservedAssociation>> waiting = new HashMap<>();

    private record Hosts(long scope, Address known, Address unknown) {}

    Pairing(Scene scene) {
        this.scene = scene;
    }

    /** Keeps an association in which only this end's key is known. */
    void add(ObservedAssociation association, End known) {
        ArrayDeque<ObservedAssociation> others =
                waiting.computeIfAbsent(hosts(association, known), absent -> new ArrayDeque<>(2));
        if (others.size() == MOST_WAITING) {
            others.remove();
        }
        others.add(association);
        association.knownEnd = known;
    }

    void remove(ObservedAssociation association) {
        if (association.knownEnd != null) {
            Hosts hosts = hosts(association, association.knownEnd);
            ArrayDeque<ObservedAssociation> others = waiting.get(hosts);
            if (others != null && others.removeLastOccurrence(association) && others.isEmpty()) {
                waiting.remove(hosts);
            }
            association.knownEnd = null;
        }
    }

    /**
     * The association that the current packet, whose return key is new, fits best; null if none does, or two do.
     *
     * @param toInitiator whether the key is known to be an initiator's, and so no answer to a FIRST in the trace
     */
    @Nullable
    ObservedAssociation partner(boolean toInitiator) {
        Step step = scene.step();
        ArrayDeque<ObservedAssociation> candidates =
                waiting.get(new Hosts(step.scope(), step.source(), step.destination()));
        if (candidates == null) {
            return null;
        }
        ObservedAssociation best = null;
        long least = NO_FIT;
        int fitting = 0;
        for (ObservedAssociation candidate : candidates) {
            candidate.breakStride();
            End known = Objects.requireNonNull(candidate.knownEnd);
            long distance = candidate.longOver() || (toInitiator && candidate.opening.frame != 0)
                    ? NO_FIT
                    : distance(candidate.end(known), candidate.end(known.other()));
            if (distance != NO_FIT && candidate.inferred) {
                contest(candidate);
            } else {
                best = distance < least ? candidate : distance == least ? null : best;
                least = Math.min(least, distance);
            }
            fitting += distance == NO_FIT ? 0 : 1;
        }
        if (best != null) {
            best.infer();
            if (fitting > 1) {
                contest(best);
            }
        }
        return best;
    }

    /** A FIRST has its sender's own key, so only the initiator's stream is pieced together from two keys. */
    static void contest(ObservedAssociation association) {
        if (association.opening.frame != 0) {
            association
                    .end(End.INITIATOR)
                    .stream
                    .doubt("Its FIRST and its later packets have different keys, and may belong to two associations");
        }
    }

    private static Hosts hosts(ObservedAssociation association, End known) {
        return new Hosts(association.scope, association.end(known).host, association.end(known.other()).host);
    }

    /** How badly the packet fits as an end's, by all the numbers that can be compared. */
    private long distance(ObservedEnd from, ObservedEnd peer) {
        long sum = 0;
        int pairs = 0;
        Reports heard = peer.reports;
        if (heard.frame != 0) {
            sum += apart(
                    scene.sync - heard.echo,
                    scene.seq - heard.rseq,
                    scene.has(NOFLOW) ? WIDEST : heard.alloc - heard.rseq);
            pairs++;
        }
        if (scene.reports && peer.heard) {
            XtpView report = scene.packet;
            long window = peer.stream.has(NOFLOW) ? WIDEST : report.alloc() - report.rseq();
            sum += apart(
                    peer.requests.sync - report.echo(),
                    peer.stream.origin() + peer.stream.highest() - report.rseq(),
                    window);
            pairs++;
        }
        if (from.heard && pairs == 0) {
            sum = apart(
                    scene.sync - from.requests.sync, scene.seq - from.stream.origin() - from.stream.highest(), WIDEST);
            pairs++;
        }
        // With nothing to compare, it is the worst fit that is still one.
        return sum >= Integer.MAX_VALUE ? NO_FIT : pairs == 0 ? Integer.MAX_VALUE : sum / pairs;
    }

    /** A writer is ahead of its reader's report by at most a window, and behind it only by what was delayed or missed. */
    private static long apart(long syncs, long bytes, long window) {
        long reach = Math.min(Math.max(window, 0), WIDEST);
        boolean near = syncs >= -SYNC_BEHIND && syncs <= SYNC_AHEAD && bytes >= -reach / 2 && bytes <= reach;
        return near ? Math.abs(syncs) * (WIDEST / SYNC_AHEAD) + Math.abs(bytes) : Integer.MAX_VALUE;
    }
}
