package dev.bowfin.stacks.xtp.internal.observer;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOCHECK;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOERR;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.WCLOSE;

import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.xtp.internal.Rules;
import dev.bowfin.stacks.xtp.internal.XtpFindings;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a reader has claimed that the trace does not bear out, though a packet that it lacks might. The writer's later
 * packets decide: one whose sync is past a report's echo was sent after everything that the report can rest on.
 */
final class Suspicions {
    /** So many new requests below an echo, all after it, are more than delay explains. */
    private static final int LATE_REQUESTS = 2;

    private final Scene scene;
    private final ConversationLog log;
    private final ObservedEnd reader;
    private @Nullable Pending acknowledgement;
    private @Nullable Pending echo;
    private @Nullable Pending rclose;
    private int lateRequests;
    private int lateSync;

    Suspicions(Scene scene, ConversationLog log, ObservedEnd reader) {
        this.scene = scene;
        this.log = log;
        this.reader = reader;
    }

    /**
     * A packet under suspicion.
     *
     * @param since the writer's latest packet before it
     * @param position how far it reports on the writer's stream; negative if it is DATA, which has no echo either
     * @param ownEnd how far it reaches in the reader's own stream
     */
    private record Pending(
            ObservedEnd writer, int frame, int since, int rank, long seq, int echo, long position, long ownEnd) {}

    boolean any() {
        return acknowledgement != null || echo != null || rclose != null;
    }

    boolean ofEcho() {
        return echo != null;
    }

    /** The current packet acknowledges up to a position that the trace has not reached. */
    void acknowledgement(ObservedEnd writer, long position) {
        acknowledgement = acknowledgement == null ? pending(writer, position) : acknowledgement;
        writer.stream.claimed(position, scene.frame);
    }

    /** The current packet echoes a sync that the trace has not reached. */
    void echo(ObservedEnd writer) {
        if (echo == null) {
            echo = pending(writer, 0);
            lateRequests = 0;
            lateSync = writer.requests.sync;
        }
    }

    /** The current packet is the first with RCLOSE, and the trace has no WCLOSE. */
    void rclose(ObservedEnd writer) {
        ObservedStream stream = writer.stream;
        rclose = pending(writer, scene.reports ? scene.packet.rseq() - stream.origin() : -1);
        if (scene.reports && stream.never(NOERR) && rclose.position < stream.highest()) {
            proveRclose(
                    "RCLOSE is set, but bytes up to " + stream.number(stream.highest()) + " had been sent",
                    rclose.since);
        } else if (scene.reports
                && stream.controlSync == writer.requests.sync
                && stream.controlFrame != 0
                && Rules.older(rclose.echo, stream.controlSync)) {
            proveRclose("RCLOSE is set, but the peer had not sent WCLOSE", stream.controlFrame);
        }
    }

    /** The current packet is the writer's DIAG, which says that a packet found it in the wrong state. */
    void refused() {
        if (rclose != null && scene.sync == rclose.rank >> 1 && scene.seq == rclose.seq) {
            proveRclose("RCLOSE is set, but the peer had not sent WCLOSE", scene.frame);
        }
    }

    /** Takes a packet of the writer's, which reaches a position in its stream. */
    void weigh(long end) {
        if (acknowledgement != null) {
            weighAcknowledgement(acknowledgement, end);
        }
        if (echo != null) {
            weighEcho(echo);
        }
        if (rclose != null) {
            weighRclose(rclose, end);
        }
    }

    void finish() {
        if (echo != null && lateRequests >= LATE_REQUESTS) {
            report(echo, XtpFindings.BAD_ECHO.as(Severity.WARNING), neverSent(echo), 0);
        } else if (echo != null) {
            log.missed(echo.writer.role, 1, echo.since);
            echo.writer.stream.doubtTail("The trace lacks a packet whose sync the peer echoes");
        }
        if (rclose != null && !Rules.older(rclose.writer.requests.sync, rclose.echo)) {
            log.claim(
                            rclose.frame,
                            XtpFindings.EARLY_RCLOSE,
                            reader.role,
                            "RCLOSE is set, but the trace has no WCLOSE from the peer")
                    .warnUnlessMissed(rclose.writer.role, rclose.since);
        }
    }

    private void weighAcknowledgement(Pending claim, long end) {
        ObservedStream stream = claim.writer.stream;
        if (stream.highest() >= claim.position) {
            acknowledgement = null;
        } else if (stream.exact()
                && (Rules.older(claim.echo, scene.sync) || stream.endsBelow(claim.position) || answers(claim))) {
            report(
                    claim,
                    XtpFindings.BAD_ACKNOWLEDGEMENT,
                    "It acknowledges up to " + stream.number(claim.position) + ", but the peer had sent only up to "
                            + stream.number(end),
                    scene.frame);
            stream.refuteClaims();
            acknowledgement = null;
        }
    }

    private void weighEcho(Pending claim) {
        Requests requests = claim.writer.requests;
        if (!Rules.older(requests.sync, claim.echo)) {
            if (!reader.multicast && requests.lacksSince(claim.echo) != 0) {
                log.missed(claim.writer.role, 1, claim.since);
            }
            echo = null;
        } else if (scene.frame == claim.writer.endFrame || answers(claim)) {
            report(claim, XtpFindings.BAD_ECHO, neverSent(claim), scene.frame);
            echo = null;
        } else if (Rules.older(lateSync, scene.sync)) {
            lateSync = scene.sync;
            lateRequests++;
        }
    }

    private void weighRclose(Pending claim, long end) {
        boolean echoes = claim.position >= 0;
        if (scene.type.isControl()
                && !scene.has(WCLOSE)
                && (answers(claim) || (echoes && Rules.older(claim.echo, scene.sync)))) {
            proveRclose("RCLOSE is set, but the peer had not sent WCLOSE", scene.frame);
        } else if (echoes && end > claim.position && claim.writer.stream.never(NOERR)) {
            proveRclose("RCLOSE is set, but the peer had not sent WCLOSE", scene.frame);
        } else if (scene.has(WCLOSE)) {
            rclose = null;
        }
    }

    /** Whether the writer's current packet shows that it had received that packet of the reader's, or a later one. */
    private boolean answers(Pending claim) {
        return scene.reports
                && !reader.multicast
                && !scene.has(NOCHECK)
                && (Rules.follows(scene.packet.echo(), claim.rank)
                        || scene.packet.rseq() - reader.stream.origin() > claim.ownEnd);
    }

    private static String neverSent(Pending claim) {
        return "It echoes " + Integer.toUnsignedLong(claim.echo) + ", but the peer's sync had only reached "
                + Integer.toUnsignedLong(claim.writer.requests.sync);
    }

    private void proveRclose(String message, int evidence) {
        report(Objects.requireNonNull(rclose), XtpFindings.EARLY_RCLOSE, message, evidence);
        rclose = null;
    }

    private Pending pending(ObservedEnd writer, long position) {
        return new Pending(
                writer,
                scene.frame,
                writer.lastFrame,
                scene.rank,
                scene.seq,
                scene.reports ? scene.packet.echo() : 0,
                position,
                scene.reports ? scene.seq - reader.stream.origin() : Long.MAX_VALUE);
    }

    private void report(Pending claim, FindingType finding, String message, int evidence) {
        scene.recorder.report(
                claim.frame, reader.reports.weigh(finding), reader.role, reader.attribute(message), evidence);
    }
}
