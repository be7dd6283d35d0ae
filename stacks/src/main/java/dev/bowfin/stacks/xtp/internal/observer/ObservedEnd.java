package dev.bowfin.stacks.xtp.internal.observer;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.END;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOFLOW;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.RCLOSE;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.SREQ;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.WCLOSE;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.dissectors.xtp.internal.XtpView;
import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Traffic;
import dev.bowfin.stacks.observe.Variable;
import dev.bowfin.stacks.xtp.internal.Rules;
import dev.bowfin.stacks.xtp.internal.XtpFindings;
import dev.bowfin.stacks.xtp.internal.XtpVariables;
import org.jspecify.annotations.Nullable;

/**
 * What one end's packets show of it. Packets may pass the point of capture out of order, so one counts as later than
 * another only where sync proves it.
 */
final class ObservedEnd {
    /** Status requests whose frames are kept; a power of two. */
    private static final int REQUESTS = 16;

    private static final int FAILING_PROBES = 3;
    /** How far sync may be from its echo, and seq from rseq, in packets that are taken for one association's. */
    private static final int SYNC_AHEAD = 64;

    private static final int SYNC_BEHIND = 2;
    private static final long WIDEST = 16 << 20;

    final End role;
    final ObservedStream stream;
    final Doubts doubts;
    Address host;
    /** Its context's key; 0 until that is seen. */
    long key;

    boolean heard;
    int sync;
    int echo;
    int wcloseFrame;
    int rcloseFrame;

    private final Scene scene;
    private final ConversationLog log;
    private int @Nullable [] requests;
    /** Whether sync shows that the trace has each of its status requests since its last control packet. */
    private boolean inStep;

    private int lastRequest;
    private int requestSync;
    private long requestMark;
    private int requestOptions;
    /** The first request that has had no answer, and the probes since; 0 if all have had one. */
    private int unanswered;

    private int probes;
    private int wcloseFrom;
    private int rcloseFrom;
    private int reportFrame;
    private int reportSync;
    private long rseq;
    private long alloc;
    private long samples;
    private long rttSum;
    private long rttLeast = Long.MAX_VALUE;
    private long rttMost;

    ObservedEnd(Scene scene, ConversationLog log, End role, Address host) {
        this.scene = scene;
        this.log = log;
        this.role = role;
        this.host = host;
        stream = new ObservedStream(scene, log, role);
        doubts = new Doubts(scene);
    }

    boolean asked() {
        return lastRequest != 0;
    }

    boolean closing() {
        return wcloseFrame != 0;
    }

    /**
     * Takes a packet of its own.
     *
     * @param peer null for a multicast transmitter
     * @param fromStart whether the trace holds the FIRST, and the keys that tie both directions to it
     */
    void send(@Nullable ObservedEnd peer, boolean fromStart) {
        boolean next = heard && scene.sync == (scene.has(SREQ) ? sync + 1 : sync);
        inStep = scene.type == XtpType.DATA ? inStep && next : !heard || !Rules.older(scene.sync, sync);
        long end = stream.take(inStep);
        closeBits(peer, fromStart);
        if (scene.has(SREQ)) {
            request(end);
        } else if (scene.type == XtpType.DATA) {
            probes = 0;
        }
        if (peer != null) {
            stream.weigh(peer.doubts, end);
            peer.doubts.weighRclose(stream.origin() + end);
        }
        if (peer != null && scene.reports) {
            report(peer, fromStart);
        }
        hear();
    }

    /** Notes that it exists, and its sync. */
    void hear() {
        sync = heard && Rules.older(scene.sync, sync) ? sync : scene.sync;
        heard = true;
    }

    /** Takes a control packet that a member of its group has sent. */
    void speakForGroup() {
        hear();
        reportFrame = scene.frame;
        rseq = scene.packet.rseq();
        alloc = scene.packet.alloc();
        echo = scene.packet.echo();
        rcloseFrame = scene.has(RCLOSE) ? scene.frame : rcloseFrame;
        wcloseFrame = wcloseFrame == 0 && scene.has(WCLOSE) ? scene.frame : wcloseFrame;
    }

    /** The frame of its status request with this sync; 0 if that is not known. */
    int request(int number) {
        int slot = 2 * (number & (REQUESTS - 1));
        return requests != null && requests[slot] == number ? requests[slot + 1] : 0;
    }

    /** Takes the first echo of one of its requests, and returns the time since; -1 if the request is not known. */
    long echoed(int number) {
        int request = request(number);
        if (request >= unanswered || !Rules.older(number, requestSync)) {
            answered();
        }
        if (request == 0 || scene.has(SREQ)) {
            return -1;
        }
        long rtt = Math.max(0, scene.time - scene.recorder.time(request));
        scene.step().answers(request);
        scene.step().annotate(XtpVariables.RTT, rtt);
        samples++;
        rttSum += rtt;
        rttLeast = Math.min(rttLeast, rtt);
        rttMost = Math.max(rttMost, rtt);
        return rtt;
    }

    void answered() {
        unanswered = 0;
        probes = 0;
    }

    /** Reports a handshake that has had no answer, and returns the sentence; null if there is none. */
    @Nullable
    String reportSilence() {
        if (probes < FAILING_PROBES) {
            return null;
        }
        long waited = scene.recorder.time(lastRequest) - scene.recorder.time(unanswered);
        String sentence = "The " + role.word() + " asked for status " + (probes + 1) + " times in "
                + Text.duration(waited) + " and got no answer";
        scene.recorder.report(lastRequest, XtpFindings.HANDSHAKE_FAILED, sentence, unanswered);
        return sentence;
    }

    int[] probeFrames() {
        return new int[] {unanswered, lastRequest};
    }

    void finish() {
        stream.finish();
        doubts.finish();
        if (samples > 0) {
            log.detail(
                    role == End.INITIATOR
                            ? "Round trip of the initiator's requests"
                            : "Round trip of the responder's requests",
                    Text.duration(rttSum / samples)
                            + (rttLeast == rttMost
                                    ? ""
                                    : ", from " + Text.duration(rttLeast) + " to " + Text.duration(rttMost)));
        }
    }

    XtpVariables.State state() {
        if (probes > 0) {
            return XtpVariables.State.SYNCHRONIZING;
        } else if (wcloseFrame != 0) {
            return rcloseFrame != 0 ? XtpVariables.State.INACTIVE : XtpVariables.State.WRITER_CLOSED;
        }
        return rcloseFrame != 0 ? XtpVariables.State.READER_CLOSED : XtpVariables.State.ACTIVE;
    }

    void inspect(Variable.Values out) {
        if (key != 0) {
            out.set(XtpVariables.KEY, key);
        }
        if (heard) {
            out.set(XtpVariables.SEQ, stream.origin() + stream.highest());
            out.set(XtpVariables.SAVED_SYNC, Integer.toUnsignedLong(sync));
        }
        if (reportFrame != 0) {
            out.set(XtpVariables.RCVD_SYNC, Integer.toUnsignedLong(echo));
            out.set(XtpVariables.RSEQ, rseq);
            out.set(XtpVariables.ALLOC, alloc);
        }
    }

    /** How badly the packet fits as this end's, by all the numbers that can be compared. */
    long distance(ObservedEnd peer) {
        long sum = 0;
        int pairs = 0;
        if (peer.reportFrame != 0) {
            sum += apart(
                    scene.sync - peer.echo, scene.seq - peer.rseq, scene.has(NOFLOW) ? WIDEST : peer.alloc - peer.rseq);
            pairs++;
        }
        if (scene.reports && peer.heard) {
            XtpView report = scene.packet;
            long window = peer.stream.ignoresAlloc() ? WIDEST : report.alloc() - report.rseq();
            sum += apart(
                    peer.sync - report.echo(), peer.stream.origin() + peer.stream.highest() - report.rseq(), window);
            pairs++;
        }
        if (heard && pairs == 0) {
            sum = apart(scene.sync - sync, scene.seq - stream.origin() - stream.highest(), WIDEST);
            pairs++;
        }
        // With nothing to compare, it is the worst fit that is still one.
        return sum >= Integer.MAX_VALUE ? Long.MAX_VALUE : pairs == 0 ? Integer.MAX_VALUE : sum / pairs;
    }

    /** A writer is ahead of its reader's report by at most a window, and behind it only by what was delayed or missed. */
    private static long apart(long syncs, long bytes, long window) {
        long reach = Math.min(Math.max(window, 0), WIDEST);
        boolean near = syncs >= -SYNC_BEHIND && syncs <= SYNC_AHEAD && bytes >= -reach / 2 && bytes <= reach;
        return near ? Math.abs(syncs) * (WIDEST / SYNC_AHEAD) + Math.abs(bytes) : Integer.MAX_VALUE;
    }

    private void closeBits(@Nullable ObservedEnd peer, boolean fromStart) {
        // From this sync on, every packet was sent after this one.
        int from = scene.has(SREQ) ? scene.sync : scene.sync + 1;
        if (scene.has(WCLOSE) && wcloseFrame == 0) {
            wcloseFrame = scene.frame;
            wcloseFrom = from;
        } else if (!scene.has(WCLOSE)
                && wcloseFrame != 0
                && scene.type.isControl()
                && !Rules.older(scene.sync, wcloseFrom)) {
            scene.report(
                    XtpFindings.CLOSE_WITHDRAWN,
                    "The " + scene.type + " lacks WCLOSE, which its sender has set before",
                    wcloseFrame);
        }
        if (scene.has(RCLOSE) && rcloseFrame == 0) {
            rcloseFrame = scene.frame;
            rcloseFrom = from;
            if (peer != null
                    && fromStart
                    && !scene.has(END)
                    && !peer.stream.state().allowsRclose()) {
                doubts.rclose();
            }
        } else if (!scene.has(RCLOSE) && rcloseFrame != 0 && !Rules.older(scene.sync, rcloseFrom)) {
            scene.report(
                    XtpFindings.CLOSE_WITHDRAWN,
                    "The " + scene.type + " lacks RCLOSE, which its sender has set before",
                    rcloseFrame);
        }
        if (peer != null && scene.has(WCLOSE)) {
            peer.doubts.excuseRclose();
        }
    }

    private void request(long end) {
        if (asked() && !Rules.older(requestSync, scene.sync)) {
            if (scene.sync == requestSync && (end != requestMark || scene.options != requestOptions)) {
                scene.report(
                        XtpFindings.BAD_SYNC,
                        "sync is still " + Integer.toUnsignedLong(scene.sync) + " in another packet with SREQ",
                        lastRequest);
            } else if (scene.sync == requestSync && scene.type.isControl()) {
                scene.step().repeats(lastRequest);
            }
            return;
        }
        boolean probe = unanswered != 0
                && scene.type != XtpType.DATA
                && end <= Math.max(requestMark, stream.highest())
                && ((scene.options ^ requestOptions) & (WCLOSE | RCLOSE)) == 0;
        if (probe && probes++ == 0) {
            scene.report(
                    XtpFindings.HANDSHAKE,
                    "The " + role.word() + " asks again, "
                            + Text.duration(scene.time - scene.recorder.time(lastRequest))
                            + " after a request that has had no answer",
                    lastRequest);
        }
        if (!probe) {
            unanswered = scene.frame;
            probes = 0;
        }
        requests = requests == null ? new int[2 * REQUESTS] : requests;
        requests[2 * (scene.sync & (REQUESTS - 1))] = scene.sync;
        requests[2 * (scene.sync & (REQUESTS - 1)) + 1] = scene.frame;
        lastRequest = scene.frame;
        requestSync = scene.sync;
        requestMark = end;
        requestOptions = scene.options;
    }

    private void report(ObservedEnd peer, boolean fromStart) {
        XtpView packet = scene.packet;
        int echoed = packet.echo();
        long received = packet.rseq();
        boolean newEcho = reportFrame == 0 || Rules.older(echo, echoed);
        boolean later = reportFrame != 0 && (newEcho || Rules.older(reportSync, scene.sync));
        if (later && received - rseq < 0) {
            scene.report(
                    XtpFindings.BAD_ACKNOWLEDGEMENT,
                    "rseq falls back from " + Long.toUnsignedString(rseq) + " to " + Long.toUnsignedString(received),
                    reportFrame);
        }
        if (newEcho) {
            peer.echoed(echoed);
        }
        boolean idle = reportFrame != 0
                && received == rseq
                && !scene.has(WCLOSE | RCLOSE)
                && peer.stream.origin() + peer.stream.highest() == received;
        if (peer.stream.reported(later && packet.alloc() - alloc < 0, true) && fromStart) {
            peer.stream.judgeReport(doubts);
        }
        if (scene.type == XtpType.CNTL && !scene.has(END) && scene.frame != wcloseFrame && scene.frame != rcloseFrame) {
            scene.step().traffic(idle && stream.settled() ? Traffic.IDLE : Traffic.DATA);
        }
        if (newEcho || later || received - rseq >= 0) {
            reportFrame = scene.frame;
            reportSync = scene.sync;
            rseq = received;
            alloc = packet.alloc();
            echo = newEcho ? echoed : echo;
        }
    }
}
