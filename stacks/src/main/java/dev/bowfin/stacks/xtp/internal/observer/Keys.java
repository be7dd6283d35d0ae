package dev.bowfin.stacks.xtp.internal.observer;

import dev.bowfin.dissectors.xtp.internal.XtpFields;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.xtp.internal.Rules;
import dev.bowfin.stacks.xtp.internal.XtpFindings;

/** Follows the key exchange of a unicast association (4.2.4). */
final class Keys {
    /** After so many new requests under its own key, an initiator that never asked again has ignored the xkey. */
    private static final int REQUESTS_AFTER_OFFER = 2;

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

    boolean steady() {
        return offerFrame == 0;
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
