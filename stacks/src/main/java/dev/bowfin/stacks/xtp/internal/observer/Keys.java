package dev.bowfin.stacks.xtp.internal.observer;

import dev.bowfin.dissectors.xtp.internal.XtpFields;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.xtp.internal.Rules;
import dev.bowfin.stacks.xtp.internal.XtpFindings;

/** Follows the key exchange of a unicast association (4.2.4), and notices when a key may be in use again (2.2.1). */
final class Keys {
    /** After so many new requests under its own key, an initiator that never asked again has ignored the xkey. */
    private static final int REQUESTS_AFTER_OFFER = 2;

    /** A copy that comes very late and its answer. */
    private static final int LATE_COPIES = 2;

    private final Scene scene;
    private int offerFrame;
    private int requestsSince;
    /** Whether the initiator may have lost the offer, since it has asked again or the trace lacks a request. */
    private boolean offerInDoubt;

    private boolean offeredAgain;
    private int usedFrame;
    private int usedRank;
    private boolean reverted;
    private boolean lackedRtn;

    /** How many packets have been behind their senders' earlier ones, from the first such after a silence. */
    private int setbacks;

    private int setbackFrame;

    Keys(Scene scene) {
        this.scene = scene;
    }

    /** Takes a TCNTL whose xkey is a return key, before the index learns it. */
    void offered(ObservedEnd from, boolean ended) {
        long key = scene.packet.xkey() & ~Rules.RTN;
        if (from.key != 0 && from.key != key && from.role == End.RESPONDER && (ended || offeredAgain)) {
            // Its context has gone, and a copy of the FIRST has made another.
            from.shared = true;
        } else if (from.key != 0 && from.key != key) {
            scene.accuseOfSegment(XtpFindings.BAD_KEY, "xkey differs from the key that this context had before");
        } else if (from.role == End.RESPONDER && offerFrame == 0) {
            offerFrame = scene.frame;
        }
    }

    /** Takes a packet of the initiator's, before that end does. */
    void used(ObservedEnd initiator) {
        offeredAgain |= scene.type == XtpType.FIRST && initiator.heard;
        if (Rules.isReturnKey(scene.key)) {
            if (usedFrame == 0) {
                usedFrame = scene.frame;
                usedRank = scene.rank;
            }
        } else if (usedFrame != 0) {
            if (!reverted
                    && scene.type != XtpType.FIRST
                    && (Rules.older(usedRank, scene.rank) || initiator.reports.laterThan(usedFrame))) {
                reverted = true;
                scene.accuse(
                        XtpFindings.BAD_KEY,
                        "The initiator goes back to its own key after the key exchange",
                        usedFrame);
            }
        } else {
            int step = scene.sync - initiator.requests.sync;
            offerInDoubt |= initiator.heard
                    && (scene.type == XtpType.FIRST
                            || scene.type == XtpType.TCNTL
                            || step > 1
                            || initiator.requests.askedAgain());
            requestsSince += offerFrame != 0 && step == 1 ? 1 : 0;
        }
    }

    boolean steady(boolean exchanged) {
        return (exchanged || offerFrame == 0) && setbacks == 0;
    }

    /**
     * Takes any packet, before its end does. Numbers that fall back after a long silence may be a late copy's, or those
     * of a host that has restarted and used its key again with a FIRST that the trace lacks.
     */
    void follows(ObservedEnd from, int previous) {
        if (!from.heard
                || scene.type == XtpType.FIRST
                || scene.type == XtpType.DIAG
                || (from.multicast && from.role == End.RESPONDER)
                || scene.type == XtpType.JOIN) {
            return;
        }
        boolean behind = Rules.older(scene.rank, from.rank)
                || (scene.reports
                        && !from.multicast
                        && from.reports.frame != 0
                        && Rules.older(scene.packet.echo(), from.reports.echo));
        if (behind
                && (setbacks > 0 || scene.time - scene.recorder.time(previous) > ObservedAssociation.LONGEST_DELAY)) {
            setbackFrame = setbacks++ == 0 ? scene.frame : setbackFrame;
        } else if (!behind
                && setbacks > 0
                && !from.stream.doubted()
                && from.stream.highest() > 0
                && scene.seq - from.stream.origin() == from.stream.highest()
                && setbacks <= LATE_COPIES) {
            setbacks = 0;
        }
    }

    boolean mayBeReused() {
        return setbacks > 0;
    }

    /** Doubts a stream that has grown since the key seemed to be in use again. */
    void doubt(ObservedStream stream) {
        if (setbacks > LATE_COPIES && stream.grewSince(setbackFrame)) {
            stream.doubt("After a silence sync starts again, so its key may have passed to another association");
        }
    }

    /** Takes a packet of the responder's whose key is no return key. */
    void lacksRtn() {
        if (!lackedRtn) {
            lackedRtn = true;
            scene.accuse(
                    XtpFindings.BAD_KEY, "The responder's key lacks RTN, so it names no context of the initiator's");
        }
    }

    void finish(int firstSync) {
        // An offer that answered the FIRST would have been asked for again, had it been lost (4.2.5).
        if (usedFrame == 0
                && !offerInDoubt
                && requestsSince >= REQUESTS_AFTER_OFFER
                && XtpFields.CONTROL
                                .echo()
                                .readInt(scene.recorder.message(offerFrame).bytes())
                        == firstSync) {
            scene.recorder.report(
                    offerFrame,
                    XtpFindings.BAD_KEY.as(Severity.WARNING),
                    End.INITIATOR,
                    "The initiator makes " + requestsSince + " more requests, but never uses the xkey of this TCNTL");
        }
    }
}
