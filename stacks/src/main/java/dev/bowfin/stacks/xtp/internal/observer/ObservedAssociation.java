package dev.bowfin.stacks.xtp.internal.observer;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.END;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.MULTI;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOERR;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.RCLOSE;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.SREQ;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.WCLOSE;

import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.xtp.internal.XtpAddress;
import dev.bowfin.dissectors.xtp.internal.XtpDiagnostic;
import dev.bowfin.dissectors.xtp.internal.XtpFields;
import dev.bowfin.dissectors.xtp.internal.XtpLayout;
import dev.bowfin.dissectors.xtp.internal.XtpTraffic;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Report;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.observe.Variable;
import dev.bowfin.stacks.xtp.internal.Profile;
import dev.bowfin.stacks.xtp.internal.Rate;
import dev.bowfin.stacks.xtp.internal.Rules;
import dev.bowfin.stacks.xtp.internal.XtpFindings;
import dev.bowfin.stacks.xtp.internal.XtpVariables;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One association as a trace shows it: its opening, its DIAGs and its close. Its two ends do the rest. */
final class ObservedAssociation implements Variable.Holder {
    /** A copy of a FIRST that comes later than this is a new use of its key. */
    private static final long LONGEST_DELAY = 2_000_000_000L;

    final ConversationLog log;
    final List<AssociationIndex.Name> names = new ArrayList<>(2);
    /** Whether its two directions were paired by their numbers alone, so that neither is evidence against the other. */
    boolean inferred;
    /** Whether both contexts have one key and the carrier names no hosts, so that no packet's sender is known. */
    boolean ambiguous;
    /** The hosts under which it waits for its other context's key; null if it does not. */
    @Nullable
    List<Address> pairing;

    private final Scene scene;
    private final ObservedEnd initiator;
    private final ObservedEnd responder;
    private final @Nullable ObservedGroup group;
    private @Nullable XtpAddress address;
    private Profile profile = Profile.UNSPECIFIED;
    private String state = "";
    private int firstFrame;
    private int firstSync;
    private int lastFrame;
    private int endFrame;
    private int sparedAt;

    private boolean simplex;
    private boolean knowsGroup;

    private boolean multiChanged;

    ObservedAssociation(Scene scene, Address from, Address to) {
        this.scene = scene;
        sparedAt = scene.frame;
        log = scene.recorder.conversation(from.toString(), to.toString());
        initiator = new ObservedEnd(scene, log, End.INITIATOR, from);
        responder = new ObservedEnd(scene, log, End.RESPONDER, to);
        group = scene.has(MULTI) ? new ObservedGroup(scene, log, initiator) : null;
        if (scene.recorder.detailed()) {
            log.variables(this);
        }
    }

    ObservedEnd end(End which) {
        return which == End.INITIATOR ? initiator : responder;
    }

    boolean isMulticast() {
        return group != null;
    }

    boolean hasEnded() {
        return endFrame != 0;
    }

    /** One end's host, then the other's. */
    List<Address> hostsFrom(End first) {
        return List.of(end(first).host, end(first.other()).host);
    }

    /** How badly the packet fits as one from the end whose key is known; {@link Long#MAX_VALUE} if it cannot be. */
    long distance() {
        ObservedEnd from = initiator.key != 0 ? initiator : responder;
        return longOver() ? Long.MAX_VALUE : from.distance(end(from.role.other()));
    }

    /** Whether it is open and was heard in the later half of the time since it began or was last spared. */
    boolean spare() {
        boolean inUse = !hasEnded() && lastFrame - sparedAt > scene.frame - lastFrame;
        sparedAt = scene.frame;
        return inUse;
    }

    /** Whether a FIRST with its initiator's key is its own, and not the start of another association. */
    boolean takesFirst() {
        if (firstFrame == 0) {
            return !hasEnded()
                    && initiator.stream.mayStartAt(scene.firstSeq)
                    && !Rules.older(scene.sync + 2, initiator.sync);
        }
        if (!Objects.equals(address, scene.address())) {
            return false;
        } else if (Rules.older(firstSync, scene.sync)) {
            // Its sender may have missed the END, and then asks again with the same bytes.
            return !longOver() || scene.repeatsPayloadOf(firstFrame);
        }
        boolean over = hasEnded() && responder.heard && scene.sync == firstSync;
        boolean unanswered = !hasEnded() && (group != null || !responder.heard) && scene.repeatsPayloadOf(firstFrame);
        return unanswered || (!over && scene.time - scene.recorder.time(firstFrame) <= LONGEST_DELAY);
    }

    void learnTransmitter(Address host) {
        if (initiator.host.kind() == Address.Kind.NONE) {
            initiator.host = host;
            name();
        }
    }

    /** Takes the group's address from a transmitter's packet, and returns whether that is news. */
    boolean learnGroup() {
        if (knowsGroup
                || (scene.type != XtpType.FIRST && !scene.step().destination().isMulticast())) {
            return false;
        }
        knowsGroup = true;
        responder.host = scene.step().destination();
        name();
        return true;
    }

    List<Report.Row> receivers() {
        return group == null ? List.of() : group.rows();
    }

    void observe(End sender) {
        ObservedEnd from = end(sender);
        ObservedEnd to = end(sender.other());
        scene.step().belongsTo(log, sender);
        if (lastFrame == 0 && scene.type != XtpType.FIRST) {
            scene.report(XtpFindings.LATE_START, "The trace has no FIRST before this " + scene.type);
        }

        lastFrame = scene.frame;
        if (ambiguous) {
            state("unknown");
            return;
        } else if (scene.type == XtpType.DIAG) {
            diagnostic(from);
        } else if (scene.has(MULTI) != isMulticast()) {
            if (!multiChanged) {
                scene.report(
                        XtpFindings.ILLEGAL_OPTIONS,
                        "MULTI is " + (isMulticast() ? "clear in a multicast" : "set in a unicast") + " association",
                        firstFrame);
            }
            multiChanged = true;
        } else if (group != null && (sender == End.RESPONDER || scene.type == XtpType.JOIN)) {
            group.observe(sender, responder);
        } else {
            traffic(from, to);
        }
        if (!hasEnded()) {
            state(
                    initiator.closing() || (group == null && !simplex && responder.closing())
                            ? "closing"
                            : opening() ? "opening" : "open");
        }
    }

    /** The trace is over, or this association is no longer followed. */
    void finish() {
        for (ObservedEnd end : List.of(initiator, responder)) {
            String silence = hasEnded() ? null : end.reportSilence();
            if (silence != null) {
                state("aborted");
                log.verdict(silence, end.probeFrames());
            }
            end.finish();
        }
        if (group != null) {
            group.finish(lastFrame);
        }
        if (ambiguous) {
            log.detail(
                    "Key exchange",
                    "both ends have the same key and the trace has no addresses, so later packets are not followed");
        } else if (inferred) {
            log.detail("Key exchange", "not in the trace; the two directions were paired by their sequence numbers");
        }
        log.variables((end, out) -> {});
    }

    @Override
    public void inspect(End which, Variable.Values out) {
        ObservedEnd end = end(which);
        if (end.heard) {
            XtpVariables.State shown =
                    hasEnded() ? XtpVariables.State.ENDED : opening() ? XtpVariables.State.OPENING : end.state();
            out.set(XtpVariables.STATE, shown.ordinal());
        }
        end.inspect(out);
    }

    private boolean longOver() {
        return hasEnded() && scene.time - scene.recorder.time(lastFrame) > LONGEST_DELAY;
    }

    private boolean opening() {
        return firstFrame != 0 && !responder.heard && initiator.asked();
    }

    private void traffic(ObservedEnd from, ObservedEnd to) {
        if (scene.type == XtpType.FIRST) {
            first();
        } else if (scene.type == XtpType.TCNTL) {
            negotiation(from, to);
        }
        from.send(group == null ? to : null, firstFrame != 0 && !inferred);
        if (scene.type.bearsData()) {
            from.stream.checkProfile(profile, from == initiator);
        }
        if (group != null
                && scene.has(SREQ)
                && scene.type.bearsData()
                && scene.step().destination().isMulticast()) {
            group.asked();
        }
        if (!scene.has(END)) {
            return;
        }
        if (group != null && group.takeEjection(responder.host)) {
            return;
        }
        if (hasEnded()) {
            scene.step().repeats(endFrame);
        } else {
            close(from, to);
        }
    }

    private void first() {
        if (firstFrame != 0) {
            return;
        }
        firstFrame = scene.frame;
        firstSync = scene.sync;
        simplex = scene.has(RCLOSE);
        address = scene.address();
        name();
        initiator.stream.start(scene.packet.dataAt(XtpType.FIRST) - XtpLayout.HEADER);
        responder.stream.start(0);
        if (simplex) {
            responder.stream.neverOpened(scene.frame);
        } else {
            responder.stream.permit(scene.seq - scene.firstSeq, true);
        }
        XtpTraffic offer = scene.traffic();
        if (offer != null) {
            profile = Profile.of(offer.service());
            log.detail(
                    "Service",
                    Objects.requireNonNullElse(XtpFields.SERVICE.labels().name(offer.service()), "unassigned"));
            initiator.stream.limit(Rate.out(offer));
            responder.stream.limit(Rate.in(offer));
        }
    }

    /** While an offer is open either rate may apply; the answer says which does. */
    private void negotiation(ObservedEnd from, ObservedEnd to) {
        XtpTraffic traffic = scene.traffic();
        boolean answer = traffic != null && !scene.has(SREQ);
        if (traffic == null || (answer && from.heard && Rules.older(scene.packet.echo(), from.echo))) {
            return;
        }
        from.stream.limit(answer ? Rate.out(traffic) : Rate.FREE);
        to.stream.limit(answer ? Rate.in(traffic) : Rate.FREE);
    }

    private void diagnostic(ObservedEnd from) {
        long code = scene.packet.code();
        String words = XtpDiagnostic.words(code, scene.packet.val());
        String who = group != null && from == responder
                ? "The receiver " + scene.step().source()
                : "The " + from.role.word();
        String text = scene.packet.message();
        String sentence = who + " says " + words + meaning(code)
                + (text.isEmpty() || text.equals(words) ? "" : " (\"" + text + "\")");
        ObservedEnd to = end(from.role.other());
        // A packet that outran the FIRST, or outlived the association, finds no context.
        boolean explained = code == XtpDiagnostic.INVALID_CONTEXT
                && (hasEnded()
                        || firstFrame == 0
                        || (from == responder
                                && (!responder.heard
                                        || (profile.singleMessage() && !Rules.older(responder.echo, scene.sync)))));
        scene.report(XtpFindings.DIAGNOSTIC.as(explained ? Severity.NOTE : Severity.WARNING), sentence);
        scene.step().answers(to.request(scene.sync));
        to.answered();
        if (group != null && code == XtpDiagnostic.CONTEXT_REFUSED) {
            scene.report(XtpFindings.BAD_DIAG, "A multicast FIRST must be ignored, not refused", firstFrame);
        } else if (code == XtpDiagnostic.PROTOCOL_ERROR
                && scene.packet.val() == XtpDiagnostic.IMPROPER_STATE
                && !inferred) {
            to.doubts.confirmRclose();
        }
        boolean concernsAll = group == null
                || (from == initiator && scene.step().destination().isMulticast());
        if (XtpDiagnostic.aborts(code) && concernsAll && !hasEnded() && !explained) {
            endFrame = scene.frame;
            state(code == XtpDiagnostic.CONTEXT_REFUSED ? "refused" : "aborted");
            log.verdict(sentence, scene.frame);
        }
    }

    private static String meaning(long code) {
        return switch ((int) code) {
            case XtpDiagnostic.CONTEXT_REFUSED -> ", so no association is made";
            case XtpDiagnostic.CONTEXT_ABANDONED -> ", and has given the association up";
            case XtpDiagnostic.INVALID_CONTEXT -> ": it has no context with this key";
            case XtpDiagnostic.REQUEST_REFUSED -> ", so the rates and modes stay as they were";
            case XtpDiagnostic.JOIN_REFUSED -> ", so the receiver is not admitted";
            case XtpDiagnostic.PROTOCOL_ERROR -> ", of a packet that it has received";
            case XtpDiagnostic.PACKET_SIZE_ERROR -> " is the most that it takes";
            default -> "";
        };
    }

    private void close(ObservedEnd from, ObservedEnd to) {
        endFrame = scene.frame;
        String silence = from.reportSilence();
        String kind = silence == null ? closeKind(from, to) : null;
        String sentence = "The " + from.role.word()
                + (kind != null ? " ended the association: " + kind : " aborted the association with END");
        scene.report(kind != null ? XtpFindings.CLOSE : XtpFindings.ABORT, sentence, from.wcloseFrame, to.wcloseFrame);
        state(kind != null ? "closed" : "aborted");
        log.verdict(silence != null ? silence : sentence, scene.frame);
        from.stream.end();
    }

    /** The closes of 4.2.7 and 5.3.11; null for an abortive one. */
    private @Nullable String closeKind(ObservedEnd from, ObservedEnd to) {
        boolean confirmed = to.rcloseFrame != 0 || !to.heard || inferred;
        if (scene.has(NOERR) && scene.has(RCLOSE) && !from.asked() && (scene.has(WCLOSE) || group != null)) {
            return "an unacknowledged close";
        } else if (!scene.has(WCLOSE) || !confirmed || (firstFrame != 0 && !to.heard)) {
            boolean peerClosed = scene.has(RCLOSE) && to.wcloseFrame != 0 && !(simplex && from == initiator);
            return peerClosed && group == null
                    ? "a forced close, in which only the " + to.role.word() + "'s stream was confirmed"
                    : null;
        } else if (!scene.has(RCLOSE)) {
            return "a forced close, which left the " + to.role.word() + "'s stream open";
        }
        ObservedEnd second = to.wcloseFrame == 0 || from.wcloseFrame > to.wcloseFrame ? from : to;
        boolean piggybacked =
                simplex || group != null || second.wcloseFrame == second.rcloseFrame || from.rcloseFrame == scene.frame;
        return firstFrame == 0
                ? "a graceful close"
                : piggybacked ? "an abbreviated graceful close" : "a fully graceful independent close";
    }

    private void state(String next) {
        if (!next.equals(state)) {
            state = next;
            log.state(next);
        }
    }

    private void name() {
        log.ends(
                initiator.host + (address == null ? "" : port(address.source())),
                responder.host + (address == null ? "" : port(address.destination())));
    }

    private static String port(Address endpoint) {
        return endpoint.port() == Address.NO_PORT ? "" : " port " + endpoint.port();
    }
}
