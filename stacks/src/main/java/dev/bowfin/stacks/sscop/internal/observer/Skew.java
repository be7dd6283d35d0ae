package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.sscop.internal.Pdu;
import dev.bowfin.dissectors.sscop.internal.PduType;
import dev.bowfin.dissectors.sscop.internal.SscopProtocol;
import dev.bowfin.stacks.observe.Sighting;
import dev.bowfin.stacks.observe.Step;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Knows what each PDU presupposes from the peer, so that one which skew has put ahead of its cause can wait. */
final class Skew {
    /** More than a capture is taken to stamp one direction late. */
    static final long MOST = 50_000_000;

    /** After this many PDUs from one end and none from the other, the trace is taken to have one direction. */
    private static final int PATIENCE = 64;

    /** The fingerprint of the end whose answers have come before their requests, if one has. */
    private long early;

    /** Whether the PDU in view is from that end. */
    private boolean found;

    private int alone;

    /** @param sender null if the circuit has no connection yet */
    boolean awaits(Step step, long source, @Nullable ObservedEnd sender, PduType type) {
        found = source == early;
        alone = sender != null && sender.peer().lastFrame != 0 ? 0 : alone + 1;
        Predicate<Sighting> cause = alone > PATIENCE ? null : cause(step.bytes(), sender, type);
        boolean waits = cause != null && step.awaits(cause);
        early = waits && type != PduType.SD ? source : early;
        return waits;
    }

    private @Nullable Predicate<Sighting> cause(Bytes pdu, @Nullable ObservedEnd sender, PduType type) {
        PduType asked = ObservedProcedure.askedBy(type);
        if (asked != null) {
            return isUnasked(sender, asked) ? later -> typeOf(later) == asked : null;
        }
        if (sender == null || !ObservedCircuit.isTransfer(type)) {
            return null;
        }
        ObservedProcedure request = sender.pendingRequest();
        if (request != null
                && request.answerFrame == 0
                && request.type != PduType.END
                && !request.collided()
                && isFirst(pdu, sender, type)) {
            return later -> ObservedProcedure.askedBy(typeOf(later)) == request.type;
        }
        Predicate<Sighting> cause = switch (type) {
            case SD -> causeOfSd(sender.numbering, sender.numbering.number(Pdu.ns(pdu)));
            case POLL -> null;
            default -> causeOfStatus(sender.epoch.of(sender.peer()), pdu, type);
        };
        // A peer that is behind has yet to be seen to enter this end's numbering.
        return cause == null
                ? null
                : beforeRestart(
                        cause,
                        sender.peer().epoch.index < sender.epoch.index
                                || sender.peer().state() == null
                                || (request != null && request.answerFrame == 0));
    }

    /** An answer that a copy of the request could have drawn a moment ago is not taken to be early. */
    private boolean isUnasked(@Nullable ObservedEnd sender, PduType asked) {
        ObservedProcedure request = sender == null ? null : sender.peer().awaiting(asked);
        if (sender == null || request == null) {
            return sender == null
                    || found
                    || sender.connection.seemsOrderly()
                    || (asked == PduType.ER && !sender.connection.inGrace());
        }
        boolean fresh = ObservedProcedure.askedBy(sender.lastType) != asked;
        return request.answers >= request.tries
                && asked != PduType.END
                && (found || (fresh && sender.connection.seemsOrderly()));
    }

    /** Whether it is the first SD or POLL of a numbering, and cannot be a late one of the numbering before. */
    private boolean isFirst(Bytes pdu, ObservedEnd sender, PduType type) {
        ObservedNumbering old = sender.restarts.previous();
        if (found && sender.connection.seemsOrderly()) {
            return true;
        }
        if (type == PduType.SD) {
            return Pdu.ns(pdu) == 0
                    && (old == null || old.acked > 0 || (old.vtS == 0 && sender.connection.seemsOrderly()));
        }
        return type == PduType.POLL && Pdu.nps(pdu, type) == 1 && (old == null || old.vtPa > 0);
    }

    /** Looks no further than the peer's next PDU of connection control, after which numbers mean something else. */
    private static Predicate<Sighting> beforeRestart(Predicate<Sighting> cause, boolean pastOne) {
        int[] restarts = {pastOne ? -1 : 0};
        return later -> {
            PduType type = typeOf(later);
            restarts[0] += ObservedCircuit.isTransfer(type) || type.body() == PduType.Body.DATA ? 0 : 1;
            return restarts[0] == 0 && cause.test(later);
        };
    }

    private @Nullable Predicate<Sighting> causeOfSd(ObservedNumbering numbering, long ns) {
        ObservedEnd sender = numbering.sender;
        // Skew that puts an end's SDs ahead of a status puts its answers ahead of their requests too.
        if (!found && (sender.estimates.hasAnswered() || sender.connection.confused)) {
            return null;
        }
        if (ns >= numbering.vtS) {
            return numbering.credit.allows(ns) ? null : later -> grants(later, numbering, ns);
        }
        // An SD that was overtaken is asked for afterwards too, so a first copy is no sign of skew by itself.
        boolean unasked = !numbering.requested.contains(ns) && ns >= numbering.acked;
        return unasked && (found || (numbering.seen.contains(ns) && numbering.sender.connection.seemsOrderly()))
                ? later -> asksFor(later, numbering, ns)
                : null;
    }

    private @Nullable Predicate<Sighting> causeOfStatus(ObservedNumbering numbering, Bytes pdu, PduType type) {
        if (type == PduType.STAT) {
            int nps = Pdu.nps(pdu, type);
            return numbering.pollNumber(nps) <= numbering.vtPs
                    ? null
                    : later -> typeOf(later) == PduType.POLL && Pdu.nps(later.bytes(), PduType.POLL) == nps;
        }
        int top = Pdu.element(pdu, 1);
        long revealing = numbering.number(top);
        boolean explained = numbering.seen.contains(revealing - 1)
                && !numbering.seen.contains(numbering.number(Pdu.element(pdu, 0)));
        // An SD left over from before a restart draws a USTAT too.
        boolean stale = !found && numbering.sender.connection.inGrace();
        return stale || revealing < numbering.vtS || top == Pdu.nmr(pdu, type) || explained
                ? null
                : later -> typeOf(later) == PduType.SD && Pdu.ns(later.bytes()) == top;
    }

    private static boolean grants(Sighting later, ObservedNumbering numbering, long ns) {
        PduType type = typeOf(later);
        return isDue(later, numbering) && numbering.number(Pdu.nmr(later.bytes(), type)) > ns;
    }

    private static boolean asksFor(Sighting later, ObservedNumbering numbering, long ns) {
        Bytes pdu = later.bytes();
        PduType type = typeOf(later);
        // A STAT draws no copy of an SD that was sent since its POLL.
        boolean spares = type == PduType.STAT
                && numbering.sender.connection.follows(
                        numbering.latest(ns), numbering.pollFrame(numbering.pollNumber(Pdu.nps(pdu, type))));
        int count = isDue(later, numbering) && !spares ? Pdu.elements(pdu, type) : 0;
        for (int i = 0; i + 1 < count; i += 2) {
            if (numbering.number(Pdu.element(pdu, i)) <= ns && ns < numbering.number(Pdu.element(pdu, i + 1))) {
                return true;
            }
        }
        return false;
    }

    /** Whether it is a status that frames already seen could have caused. */
    private static boolean isDue(Sighting later, ObservedNumbering numbering) {
        Bytes pdu = later.bytes();
        PduType type = typeOf(later);
        return type == PduType.STAT
                ? numbering.pollNumber(Pdu.nps(pdu, type)) <= numbering.vtPs
                : type == PduType.USTAT && numbering.number(Pdu.element(pdu, 1)) < numbering.vtS;
    }

    /** An invalid PDU causes nothing, just as a UD does. */
    private static PduType typeOf(Sighting later) {
        return Objects.requireNonNullElse(SscopProtocol.validType(later.layer()), PduType.UD);
    }
}
