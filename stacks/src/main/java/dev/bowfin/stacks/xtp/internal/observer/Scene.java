package dev.bowfin.stacks.xtp.internal.observer;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOCHECK;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.xtp.internal.XtpAddress;
import dev.bowfin.dissectors.xtp.internal.XtpLayout;
import dev.bowfin.dissectors.xtp.internal.XtpTraffic;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.dissectors.xtp.internal.XtpView;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.xtp.internal.Rules;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The packet that the observer is looking at, with its header read once. One object serves every frame. */
final class Scene {
    final Recorder recorder;
    final XtpView packet = new XtpView();
    /** The sequence number at which the streams of a new association start. */
    final long firstSeq;

    /** Whether a {@link Stride} may hold packets back; not if each frame's links and variables are wanted. */
    final boolean strides;

    XtpType type = XtpType.DATA;
    int frame;
    long time;
    long key;
    long seq;
    int options;
    int sync;
    /** Its place among its sender's packets: see {@link Rules#rank}. */
    int rank;
    /** Whether it is a control packet whose rseq, alloc and echo were captured. */
    boolean reports;

    /** The end that sent it; null until that is known. */
    @Nullable
    End sender;
    /** Whether a broken rule is short of proof, as when a snap length has kept checksums from being checked. */
    boolean unverified;
    /** A FIRST that an association has taken over from the one that had its key before; 0 if there is none. */
    int borrowed;

    private @Nullable Step step;

    Scene(Recorder recorder, long firstSeq) {
        this.recorder = recorder;
        strides = !recorder.detailed();
        this.firstSeq = firstSeq;
    }

    /** Moves to the packet that the view is on. */
    void read(Step step, XtpType type) {
        this.step = step;
        sender = null;
        unverified = step.layer().snapped() && !packet.has(NOCHECK);
        read(step.frame(), step.time(), type);
    }

    /** Does some work as if an earlier FIRST were the current packet. */
    void borrow(int first, Runnable work) {
        XtpType current = type;
        Layer layer = recorder.message(first);
        packet.wrap(layer.bytes(), layer.wireLength());
        read(first, recorder.time(first), XtpType.FIRST);
        borrowed = first;
        work.run();
        packet.wrap(step().bytes(), step().layer().wireLength());
        read(step().frame(), step().time(), current);
    }

    private void read(int number, long at, XtpType format) {
        type = format;
        frame = number;
        time = at;
        key = packet.key();
        seq = packet.seq();
        options = packet.options();
        sync = packet.sync();
        rank = Rules.rank(sync, options);
        reports = type.isControl() && captured(XtpLayout.CONTROL_END);
    }

    Step step() {
        return Objects.requireNonNull(step);
    }

    boolean has(int option) {
        return (options & option) != 0;
    }

    boolean captured(int length) {
        return packet.bytes().length() >= length;
    }

    /** Its traffic specifier; null if it has none, or the capture cut it off. */
    @Nullable
    XtpTraffic traffic() {
        int at = XtpLayout.trafficAt(packet.bytes(), type, packet.length());
        return packet.bytes().has(at, XtpLayout.DESCRIPTOR) ? packet.traffic(type) : null;
    }

    /** Its address segment; null if it has none, or the capture cut it off. */
    @Nullable
    XtpAddress address() {
        return packet.bytes().has(XtpLayout.addressAt(packet.bytes(), type), XtpLayout.DESCRIPTOR)
                ? packet.address(type)
                : null;
    }

    boolean toGroup() {
        return step().layer().packet().destination().isMulticast();
    }

    /** Whether the packet and an earlier one have the same bytes from an offset on, as far as both go. */
    boolean agreesWith(int earlier, int from) {
        Bytes now = packet.bytes();
        Bytes then = recorder.message(earlier).bytes();
        int length = Math.min(now.length(), then.length()) - from;
        return length <= 0 || now.slice(from, length).sameAs(then.slice(from, length));
    }

    /** Reports what no end is at fault for. */
    void report(FindingType finding, String message, int... evidence) {
        step().report(finding, message, evidence);
    }

    /** Reports what the packet's sender has caused. */
    void accuse(FindingType finding, String message, int... evidence) {
        step().report(weigh(finding), sender, message, evidence);
    }

    /** The same, where it rests on bytes after the header, which NOCHECK leaves unguarded. */
    void accuseOfSegment(FindingType finding, String message, int... evidence) {
        accuse(has(NOCHECK) ? finding.as(Severity.WARNING) : finding, message, evidence);
    }

    FindingType weigh(FindingType finding) {
        return unverified && finding.severity() == Severity.ERROR ? finding.as(Severity.WARNING) : finding;
    }
}
