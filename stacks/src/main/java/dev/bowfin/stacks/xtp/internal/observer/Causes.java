package dev.bowfin.stacks.xtp.internal.observer;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.END;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOERR;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.RCLOSE;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.WCLOSE;

import dev.bowfin.dissectors.xtp.internal.XtpLayout;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.dissectors.xtp.internal.XtpView;
import dev.bowfin.stacks.observe.Sighting;
import dev.bowfin.stacks.xtp.internal.Rules;
import dev.bowfin.stacks.xtp.internal.StateTable.StreamEvent;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Tells when skew has put a packet ahead of the one that caused it. Each question names what the packet presupposes
 * and the trace has not shown, and accepts only a later packet that cannot be its answer.
 */
final class Causes implements Predicate<Sighting> {
    private final Scene scene;
    private final XtpView other = new XtpView();
    private Kind kind = Kind.CONTEXT;
    private @Nullable ObservedEnd from;
    private @Nullable ObservedEnd peer;
    private long position;
    private boolean peerInitiates;

    private enum Kind {
        /** The packet that made the key known. */
        CONTEXT,
        /** A packet with the sync that is echoed. */
        SYNC,
        /** Data at a position that is acknowledged. */
        DATA,
        WCLOSE,
        /** A report that lets the stream reach a position. */
        ALLOCATION,
        /** The answer that ends a handshake. */
        ECHO
    }

    Causes(Scene scene) {
        this.scene = scene;
    }

    /** For a packet whose key the trace has not shown. */
    boolean awaitsContext() {
        peerInitiates = false;
        return scene.type != XtpType.FIRST && Rules.isReturnKey(scene.key) && awaits(Kind.CONTEXT, 0);
    }

    /** Whether {@link #awaitsContext} has come across the same key without RTN, which only an initiator sends. */
    boolean peerInitiates() {
        return peerInitiates;
    }

    /** For a packet of an association; {@code writer} is the end that its reports speak of. */
    boolean awaits(ObservedEnd sender, ObservedEnd writer) {
        from = sender;
        peer = writer;
        if (scene.reports && writer.heard && awaitsWriter(sender, writer)) {
            return true;
        } else if (scene.has(RCLOSE)
                && sender.rcloseFrame == 0
                && !scene.has(END)
                && writer.heard
                && writer.stream.state().forbids(StreamEvent.RCLOSE)
                && awaits(Kind.WCLOSE, 0)) {
            return true;
        }
        return scene.type == XtpType.DATA && writer.heard && awaitsReader(sender);
    }

    private boolean awaitsWriter(ObservedEnd sender, ObservedEnd writer) {
        ObservedStream stream = writer.stream;
        if (Rules.older(writer.requests.sync, scene.packet.echo())) {
            return !sender.reports.suspectedOfEcho() && awaits(Kind.SYNC, 0);
        }
        long rseq = scene.packet.rseq() - stream.origin();
        long top = Rules.reported(scene.packet, scene.type, stream.origin());
        StreamData data = stream.data();
        if (top > stream.highest()) {
            return awaits(Kind.DATA, top - 1);
        }
        long hole = data == null || !stream.never(NOERR) ? rseq : data.firstHole(rseq);
        return hole < rseq && awaits(Kind.DATA, hole);
    }

    private boolean awaitsReader(ObservedEnd sender) {
        ObservedStream stream = sender.stream;
        long start = scene.seq - stream.origin();
        long end = start + scene.packet.dlen();
        if (end > stream.highest() && stream.limits.needsReport(start, end)) {
            return awaits(Kind.ALLOCATION, end);
        }
        return sender.requests.synchronizing() && Rules.older(sender.rank, scene.rank) && awaits(Kind.ECHO, 0);
    }

    private boolean awaits(Kind wanted, long at) {
        kind = wanted;
        position = at;
        return scene.step().awaits(this);
    }

    @Override
    public boolean test(Sighting later) {
        XtpType type = later.layer().fault() == null
                        && other.wrap(later.bytes(), later.layer().wireLength())
                ? other.type()
                : null;
        if (type == null || type == XtpType.DIAG) {
            return false;
        } else if (kind == Kind.CONTEXT) {
            peerInitiates |= other.key() == (scene.key & ~Rules.RTN);
            return introduces(type);
        }
        ObservedEnd sender = Objects.requireNonNull(from);
        ObservedEnd writer = Objects.requireNonNull(peer);
        long key = other.key() & ~Rules.RTN;
        if (key != sender.key && key != writer.key) {
            return false;
        }
        long origin = writer.stream.origin();
        return switch (kind) {
            case SYNC -> other.sync() == scene.packet.echo();
            case DATA ->
                type.bearsData()
                        && !Rules.older(scene.packet.echo(), other.sync())
                        && Rules.start(other, type, origin) <= position
                        && Rules.end(other, type, origin) > position;
            case WCLOSE ->
                other.has(WCLOSE)
                        && (scene.reports ? !Rules.older(scene.packet.echo(), other.sync()) : !other.has(RCLOSE));
            default -> type.isControl() && other.bytes().has(0, XtpLayout.CONTROL_END) && permits(sender, type);
        };
    }

    private boolean introduces(XtpType type) {
        return switch (type) {
            case FIRST ->
                other.key() == (scene.key & ~Rules.RTN)
                        && (scene.reports
                                ? !Rules.older(scene.packet.echo(), other.sync())
                                : scene.type == XtpType.DATA || other.sync() == scene.sync);
            case TCNTL ->
                other.bytes().has(0, XtpLayout.TRAFFIC_CONTROL_END)
                        && other.xkey() == scene.key
                        && !Rules.follows(other.echo(), scene.rank);
            case JOIN -> other.key() == 0 && other.seq() == scene.key;
            default -> false;
        };
    }

    /** Whether a report can be what let the current DATA out. */
    private boolean permits(ObservedEnd sender, XtpType type) {
        ObservedStream stream = sender.stream;
        if (Rules.follows(other.echo(), scene.rank)) {
            return false;
        } else if (kind == Kind.ECHO) {
            return other.echo() == sender.requests.sync;
        }
        // An answer cannot come between a request and a packet that left with it.
        int request = sender.requests.frame(sender.requests.row(other.echo()));
        return other.alloc() - stream.origin() >= position
                && Rules.reported(other, type, stream.origin()) < position
                && (request == 0 || scene.recorder.time(request) < scene.time);
    }
}
