package dev.bowfin.stacks.xtp.internal.observer;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.END;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.RCLOSE;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Report;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.observe.Traffic;
import dev.bowfin.stacks.xtp.internal.Rules;
import dev.bowfin.stacks.xtp.internal.XtpFindings;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The receivers of a multicast association, each known by its host, and how far each has come. */
final class ObservedGroup {
    static final List<String> COLUMNS =
            List.of("Conversation", "Receiver", "State", "From", "Up to", "Waited for", "Loss reports", "Round trip");

    private static final int MOST_RECEIVERS = 4096;

    private final Scene scene;
    private final ConversationLog log;
    private final ObservedEnd transmitter;
    private final Map<Address, Receiver> receivers = new LinkedHashMap<>();
    private int reportsSinceCombined;

    ObservedGroup(Scene scene, ConversationLog log, ObservedEnd transmitter) {
        this.scene = scene;
        this.log = log;
        this.transmitter = transmitter;
    }

    private static final class Receiver {
        final Address host;
        final int firstFrame;
        String state = "joining";
        boolean gone;
        int lastFrame;
        int echo;
        long start = -1;
        long rseq = -1;
        /** For how long it has owed an answer or kept its window shut. */
        long held;

        long holdingSince = Long.MAX_VALUE;
        int awaited;
        long lossReports;
        long rttSum;
        long samples;

        Receiver(Address host, int frame) {
            this.host = host;
            this.firstFrame = frame;
            this.lastFrame = frame;
        }

        long rtt() {
            return samples == 0 ? 0 : rttSum / samples;
        }
    }

    /** Takes a request to the group that came with data. Probes do not count: any one of them may be answered. */
    void asked() {
        for (Receiver receiver : receivers.values()) {
            if (receiver.holdingSince == Long.MAX_VALUE && !receiver.gone && receiver.rseq >= 0) {
                receiver.holdingSince = scene.time;
                receiver.awaited = scene.sync;
            }
        }
    }

    /** Takes a JOIN, or any packet of a receiver's. In the variables, {@code together} stands for all receivers. */
    void observe(End sender, ObservedEnd together) {
        Receiver receiver = receiver(
                sender == End.RESPONDER ? scene.step().source() : scene.step().destination());
        if (receiver == null) {
            return;
        }
        if (sender == End.INITIATOR) {
            admitted(receiver);
            return;
        }
        receiver.lastFrame = scene.frame;
        if (scene.type == XtpType.JOIN) {
            receiver.state = receiver.gone ? "joining" : receiver.state;
            receiver.gone = false;
        } else if (scene.type.bearsData()) {
            scene.report(XtpFindings.DATA_AFTER_WCLOSE, "A multicast receiver sends DATA");
        } else if (scene.reports) {
            together.speakForGroup();
            report(receiver);
        }
    }

    /** Takes a transmitter's END, and returns whether it is meant for one receiver and not for the group. */
    boolean takeEjection(Address group) {
        Address to = scene.step().destination();
        if (!Rules.isReturnKey(scene.key) && (to.isMulticast() || to.equals(group))) {
            return false;
        }
        Receiver receiver = receiver(to);
        if (receiver != null && !receiver.gone && !receiver.state.equals("complete")) {
            release(receiver, scene.time);
            receiver.gone = true;
            receiver.state = "ejected";
            boolean silent = receiver.rseq >= 0 && transmitter.sync - receiver.echo > 2;
            scene.report(
                    XtpFindings.MEMBERSHIP.as(Severity.WARNING), "The transmitter ejects " + to, receiver.lastFrame);
            if (silent) {
                scene.report(
                        XtpFindings.HANDSHAKE_FAILED,
                        to + " has answered no status request since sync " + Integer.toUnsignedLong(receiver.echo),
                        receiver.lastFrame);
            }
            transmitter.answered();
        }
        return true;
    }

    void finish(int lastFrame) {
        receivers.values().stream()
                .filter(receiver -> !receiver.gone)
                .forEach(receiver -> release(receiver, scene.recorder.time(lastFrame)));
        log.detail("Receivers", Integer.toString(receivers.size()));
        Receiver slowest = receivers.values().stream()
                .max(Comparator.<Receiver>comparingLong(receiver -> receiver.held)
                        .thenComparingLong(Receiver::rtt))
                .orElse(null);
        if (slowest != null && receivers.values().stream().anyMatch(other -> other.held < slowest.held)) {
            log.detail("Slowest receiver", slowest.host.toString());
            scene.recorder.report(
                    lastFrame,
                    XtpFindings.SLOWEST_RECEIVER,
                    "Of " + receivers.size() + " receivers, " + slowest.host + " kept the transmitter waiting longest: "
                            + Text.duration(slowest.held),
                    slowest.lastFrame);
        }
    }

    List<Report.Row> rows() {
        return receivers.values().stream()
                .map(receiver -> new Report.Row(
                        List.of(
                                Integer.toString(log.id()),
                                receiver.host.toString(),
                                receiver.state,
                                number(receiver.start),
                                number(receiver.rseq),
                                Text.duration(receiver.held),
                                Long.toString(receiver.lossReports),
                                receiver.samples == 0 ? "unknown" : Text.duration(receiver.rtt())),
                        List.of(receiver.firstFrame, receiver.lastFrame)))
                .toList();
    }

    private @Nullable Receiver receiver(Address host) {
        Receiver receiver = receivers.get(host);
        if (receiver == null && receivers.size() < MOST_RECEIVERS) {
            receiver = new Receiver(host, scene.frame);
            receivers.put(host, receiver);
        }
        return receiver;
    }

    private void admitted(Receiver receiver) {
        if (receiver.state.equals("joining")) {
            receiver.state = "receiving";
            receiver.start = transmitter.stream.position(scene.seq);
            receiver.rseq = receiver.start;
            receiver.echo = scene.sync;
            scene.step().answers(receiver.lastFrame);
            scene.report(
                    XtpFindings.MEMBERSHIP,
                    receiver.host + " joins at byte " + Long.toUnsignedString(scene.seq),
                    receiver.lastFrame == scene.frame ? 0 : receiver.lastFrame);
        }
    }

    private void report(Receiver receiver) {
        int echo = scene.packet.echo();
        if (receiver.rseq < 0 || Rules.older(receiver.echo, echo)) {
            receiver.echo = echo;
            long rtt = transmitter.echoed(echo);
            receiver.rttSum += Math.max(0, rtt);
            receiver.samples += rtt < 0 ? 0 : 1;
        }
        if (!transmitter.stream.reported(false, false) || receiver.gone) {
            return;
        }
        receiver.rseq = Math.max(receiver.rseq, transmitter.stream.position(scene.packet.rseq()));
        if (!Rules.older(echo, receiver.awaited)) {
            release(receiver, scene.time);
        }
        if (!scene.has(RCLOSE) && scene.packet.alloc() - scene.packet.rseq() <= 0) {
            receiver.holdingSince = Math.min(receiver.holdingSince, scene.time);
        }
        receiver.start = receiver.start < 0 && scene.type == XtpType.TCNTL && transmitter.stream.startSeen()
                ? 0
                : receiver.start;
        receiver.lossReports += scene.type == XtpType.ECNTL ? 1 : 0;
        receiver.state = scene.has(RCLOSE) || receiver.state.equals("complete") ? "complete" : "receiving";

        if (scene.has(END)) {
            receiver.gone = true;
            receiver.state = "left";
            scene.report(
                    XtpFindings.MEMBERSHIP,
                    receiver.host + " leaves at byte " + Long.toUnsignedString(scene.packet.rseq()));
        } else if (scene.type == XtpType.CNTL && !scene.has(RCLOSE)) {
            scene.step().traffic(Traffic.DATA);
        }
        // Once for each round of reports, so that the work does not grow with the square of the group.
        if (++reportsSinceCombined >= receivers.size()) {
            reportsSinceCombined = 0;
            combine();
        }
    }

    private void combine() {
        long lowest = transmitter.stream.highest();
        for (Receiver each : receivers.values()) {
            lowest = each.gone || each.rseq < 0 ? lowest : Math.min(lowest, each.rseq);
        }
        transmitter.stream.acknowledge(lowest);
    }

    private static void release(Receiver receiver, long time) {
        receiver.held += time > receiver.holdingSince ? time - receiver.holdingSince : 0;
        receiver.holdingSince = Long.MAX_VALUE;
    }

    private String number(long position) {
        return position < 0 ? "unknown" : Long.toUnsignedString(transmitter.stream.origin() + position);
    }
}
