package dev.bowfin.stacks.xtp.internal;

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

    private final Sighting seen;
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

    ObservedEnd(Sighting seen, ConversationLog log, End role, Address host) {
        this.seen = seen;
        this.log = log;
        this.role = role;
        this.host = host;
        stream = new ObservedStream(seen, log, role);
        doubts = new Doubts(seen);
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
        boolean next = heard && seen.sync == (seen.has(SREQ) ? sync + 1 : sync);
        inStep = seen.type == XtpType.DATA ? inStep && next : !heard || !Rules.older(seen.sync, sync);
        long end = stream.take(inStep);
        closeBits(peer, fromStart);
        if (seen.has(SREQ)) {
            request(end);
        } else if (seen.type == XtpType.DATA) {
            probes = 0;
        }
        if (peer != null) {
            stream.weigh(peer.doubts, end);
            peer.doubts.weighRclose(stream.origin() + end);
        }
        if (peer != null && seen.reports) {
            report(peer, fromStart);
        }
        hear();
    }

    /** Notes that it exists, and its sync. */
    void hear() {
        sync = heard && Rules.older(seen.sync, sync) ? sync : seen.sync;
        heard = true;
    }

    /** Takes a control packet that a member of its group has sent. */
    void speakForGroup() {
        hear();
        reportFrame = seen.frame;
        rseq = seen.packet.rseq();
        alloc = seen.packet.alloc();
        echo = seen.packet.echo();
        rcloseFrame = seen.has(RCLOSE) ? seen.frame : rcloseFrame;
        wcloseFrame = wcloseFrame == 0 && seen.has(WCLOSE) ? seen.frame : wcloseFrame;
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
        if (request == 0 || seen.has(SREQ)) {
            return -1;
        }
        long rtt = Math.max(0, seen.time - seen.recorder.time(request));
        seen.step().answers(request);
        seen.step().annotate(XtpVariables.RTT, rtt);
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
        long waited = seen.recorder.time(lastRequest) - seen.recorder.time(unanswered);
        String sentence = "The " + role.word() + " asked for status " + (probes + 1) + " times in "
                + Text.duration(waited) + " and got no answer";
        seen.recorder.report(lastRequest, XtpFindings.HANDSHAKE_FAILED, sentence, unanswered);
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
                    seen.sync - peer.echo, seen.seq - peer.rseq, seen.has(NOFLOW) ? WIDEST : peer.alloc - peer.rseq);
            pairs++;
        }
        if (seen.reports && peer.heard) {
            XtpView report = seen.packet;
            long window = peer.stream.ignoresAlloc() ? WIDEST : report.alloc() - report.rseq();
            sum += apart(
                    peer.sync - report.echo(), peer.stream.origin() + peer.stream.highest() - report.rseq(), window);
            pairs++;
        }
        if (heard && pairs == 0) {
            sum = apart(seen.sync - sync, seen.seq - stream.origin() - stream.highest(), WIDEST);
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
        int from = seen.has(SREQ) ? seen.sync : seen.sync + 1;
        if (seen.has(WCLOSE) && wcloseFrame == 0) {
            wcloseFrame = seen.frame;
            wcloseFrom = from;
        } else if (!seen.has(WCLOSE)
                && wcloseFrame != 0
                && seen.type.isControl()
                && !Rules.older(seen.sync, wcloseFrom)) {
            seen.report(
                    XtpFindings.CLOSE_WITHDRAWN,
                    "The " + seen.type + " lacks WCLOSE, which its sender has set before",
                    wcloseFrame);
        }
        if (seen.has(RCLOSE) && rcloseFrame == 0) {
            rcloseFrame = seen.frame;
            rcloseFrom = from;
            if (peer != null
                    && fromStart
                    && !seen.has(END)
                    && !peer.stream.state().allowsRclose()) {
                doubts.rclose();
            }
        } else if (!seen.has(RCLOSE) && rcloseFrame != 0 && !Rules.older(seen.sync, rcloseFrom)) {
            seen.report(
                    XtpFindings.CLOSE_WITHDRAWN,
                    "The " + seen.type + " lacks RCLOSE, which its sender has set before",
                    rcloseFrame);
        }
        if (peer != null && seen.has(WCLOSE)) {
            peer.doubts.excuseRclose();
        }
    }

    private void request(long end) {
        if (asked() && !Rules.older(requestSync, seen.sync)) {
            if (seen.sync == requestSync && (end != requestMark || seen.options != requestOptions)) {
                seen.report(
                        XtpFindings.BAD_SYNC,
                        "sync is still " + Integer.toUnsignedLong(seen.sync) + " in another packet with SREQ",
                        lastRequest);
            } else if (seen.sync == requestSync && seen.type.isControl()) {
                seen.step().repeats(lastRequest);
            }
            return;
        }
        boolean probe = unanswered != 0
                && seen.type != XtpType.DATA
                && end <= Math.max(requestMark, stream.highest())
                && ((seen.options ^ requestOptions) & (WCLOSE | RCLOSE)) == 0;
        if (probe && probes++ == 0) {
            seen.report(
                    XtpFindings.HANDSHAKE,
                    "The " + role.word() + " asks again, " + Text.duration(seen.time - seen.recorder.time(lastRequest))
                            + " after a request that has had no answer",
                    lastRequest);
        }
        if (!probe) {
            unanswered = seen.frame;
            probes = 0;
        }
        requests = requests == null ? new int[2 * REQUESTS] : requests;
        requests[2 * (seen.sync & (REQUESTS - 1))] = seen.sync;
        requests[2 * (seen.sync & (REQUESTS - 1)) + 1] = seen.frame;
        lastRequest = seen.frame;
        requestSync = seen.sync;
        requestMark = end;
        requestOptions = seen.options;
    }

    private void report(ObservedEnd peer, boolean fromStart) {
        XtpView packet = seen.packet;
        int echoed = packet.echo();
        long received = packet.rseq();
        boolean newEcho = reportFrame == 0 || Rules.older(echo, echoed);
        boolean later = reportFrame != 0 && (newEcho || Rules.older(reportSync, seen.sync));
        if (later && received - rseq < 0) {
            seen.report(
                    XtpFindings.BAD_ACKNOWLEDGEMENT,
                    "rseq falls back from " + Long.toUnsignedString(rseq) + " to " + Long.toUnsignedString(received),
                    reportFrame);
        }
        if (newEcho) {
            peer.echoed(echoed);
        }
        boolean idle = reportFrame != 0
                && received == rseq
                && !seen.has(WCLOSE | RCLOSE)
                && peer.stream.origin() + peer.stream.highest() == received;
        if (peer.stream.reported(later && packet.alloc() - alloc < 0, true) && fromStart) {
            peer.stream.judgeReport(doubts);
        }
        if (seen.type == XtpType.CNTL && !seen.has(END) && seen.frame != wcloseFrame && seen.frame != rcloseFrame) {
            seen.step().traffic(idle && stream.settled() ? Traffic.IDLE : Traffic.DATA);
        }
        if (newEcho || later || received - rseq >= 0) {
            reportFrame = seen.frame;
            reportSync = seen.sync;
            rseq = received;
            alloc = packet.alloc();
            echo = newEcho ? echoed : echo;
        }
    }
}
