package dev.bowfin.stacks.xtp.internal.observer;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.xtp.internal.XtpAddress;
import dev.bowfin.dissectors.xtp.internal.XtpLayout;
import dev.bowfin.dissectors.xtp.internal.XtpTraffic;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.dissectors.xtp.internal.XtpView;
import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Step;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The packet that the observer is looking at, with its header read once. One object serves every frame. */
final class Scene {
    final Recorder recorder;
    final XtpView packet = new XtpView();
    /** The sequence number at which the streams of a new association start. */
    final long firstSeq;

    XtpType type = XtpType.DATA;
    int frame;
    long time;
    long key;
    long seq;
    int options;
    int sync;
    /** Whether it is a control packet whose rseq, alloc and echo were captured. */
    boolean reports;

    private @Nullable Step step;

    Scene(Recorder recorder, long firstSeq) {
        this.recorder = recorder;
        this.firstSeq = firstSeq;
    }

    /** Moves to the packet that the view is on. */
    void read(Step step, XtpType type) {
        this.step = step;
        this.type = type;
        frame = step.frame();
        time = step.time();
        key = packet.key();
        seq = packet.seq();
        options = packet.options();
        sync = packet.sync();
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

    /** Whether an earlier packet has the same bytes after its header, as far as they were captured. */
    boolean repeatsPayloadOf(int earlier) {
        return payload(packet.bytes()).sameAs(payload(recorder.message(earlier).bytes()));
    }

    private static Bytes payload(Bytes packet) {
        return packet.slice(XtpLayout.HEADER, packet.length() - XtpLayout.HEADER);
    }

    void report(FindingType finding, String message, int... evidence) {
        step().report(finding, message, evidence);
    }
}
