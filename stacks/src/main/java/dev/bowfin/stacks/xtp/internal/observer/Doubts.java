package dev.bowfin.stacks.xtp.internal.observer;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOERR;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.WCLOSE;

import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.xtp.internal.Rules;
import dev.bowfin.stacks.xtp.internal.XtpFindings;

/**
 * Claims of one end's that the trace does not bear out, though a packet that it lacks might. The peer settles them:
 * a control packet of the peer's whose sync is past the claim's echo was sent after all that the claim can rest on.
 */
final class Doubts {
    private final Scene scene;
    private int ackFrame;
    private int ackEcho;
    private long ackPosition;
    private int rcloseFrame;
    private int rcloseEcho;
    private long rcloseRseq;
    private boolean rcloseEchoes;

    Doubts(Scene scene) {
        this.scene = scene;
    }

    /** The current packet acknowledges up to a position that the trace has not reached. */
    void acknowledgement(long position) {
        if (ackFrame == 0) {
            ackFrame = scene.frame;
            ackEcho = scene.packet.echo();
            ackPosition = position;
        }
    }

    /** The current packet has RCLOSE, and the trace has no WCLOSE. */
    void rclose() {
        rcloseFrame = scene.frame;
        rcloseEchoes = scene.reports;
        rcloseEcho = scene.reports ? scene.packet.echo() : 0;
        rcloseRseq = scene.reports ? scene.packet.rseq() : 0;
    }

    void excuseRclose() {
        rcloseFrame = 0;
    }

    /** The current packet shows that the peer had not closed. */
    void confirmRclose() {
        if (rcloseFrame != 0) {
            scene.recorder.report(
                    rcloseFrame,
                    XtpFindings.EARLY_RCLOSE,
                    "RCLOSE is set, but the peer had not sent WCLOSE",
                    scene.frame);
            rcloseFrame = 0;
        }
    }

    /** Takes a packet of the peer's, which has sent its stream up to a position. Returns whether it disproves a claim. */
    boolean weighAcknowledgement(long sent, long origin) {
        if (ackFrame != 0 && (Rules.older(ackEcho, scene.sync) || sent >= ackPosition)) {
            if (sent < ackPosition) {
                scene.recorder.report(
                        ackFrame,
                        XtpFindings.BAD_ACKNOWLEDGEMENT,
                        "It acknowledges up to " + Long.toUnsignedString(origin + ackPosition)
                                + ", but the peer had sent only up to " + Long.toUnsignedString(origin + sent),
                        scene.frame);
            }
            ackFrame = 0;
            return sent < ackPosition;
        }
        return false;
    }

    /** Takes a packet of the peer's, which ends at a sequence number. */
    void weighRclose(long end) {
        boolean stillOpen = scene.reports
                ? !scene.has(WCLOSE) && Rules.older(rcloseEcho, scene.sync)
                : scene.type == XtpType.DATA && end - rcloseRseq > 0 && !scene.has(NOERR);
        if (rcloseEchoes && stillOpen) {
            confirmRclose();
        }
    }

    void finish() {
        if (rcloseFrame != 0) {
            scene.recorder.report(
                    rcloseFrame,
                    XtpFindings.EARLY_RCLOSE.as(Severity.WARNING),
                    "RCLOSE is set, but the trace has no WCLOSE from the peer");
        }
    }
}
