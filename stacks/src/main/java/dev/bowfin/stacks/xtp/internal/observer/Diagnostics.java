package dev.bowfin.stacks.xtp.internal.observer;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.MULTI;

import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.xtp.internal.XtpDiagnostic;
import dev.bowfin.dissectors.xtp.internal.XtpFields;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.xtp.internal.Rules;
import org.jspecify.annotations.Nullable;

/** Puts a DIAG into words, and checks who may send it, where to and with what header (3.7, 4.6.4, 5.4.3). */
final class Diagnostics {
    private Diagnostics() {}

    static String sentence(Scene scene, String who) {
        long code = scene.packet.code();
        String words = XtpDiagnostic.words(code, scene.packet.val());
        String text = scene.packet.message();
        return who + " says " + words + meaning(code)
                + (text.isEmpty() || text.equals(words) ? "" : " (\"" + text + "\")");
    }

    /** The end that a DIAG is down to; null where it only alleges a fault of the peer's, or reports on the path. */
    static @Nullable End cause(long code, End sender) {
        return code == XtpDiagnostic.PROTOCOL_ERROR || code == XtpDiagnostic.PACKET_SIZE_ERROR ? null : sender;
    }

    /**
     * Why the DIAG may not be sent in a unicast association whose FIRST is known; null if it may.
     *
     * @param firstSeq the seq field of that FIRST
     */
    static @Nullable String unicastFault(Scene scene, ObservedEnd to, int firstSync, long firstSeq) {
        long code = scene.packet.code();
        if (code == XtpDiagnostic.JOIN_REFUSED) {
            return "Join Refused is sent in a unicast association";
        } else if (code != XtpDiagnostic.CONTEXT_REFUSED) {
            return headerFault(scene, to);
        } else if (to.role == End.RESPONDER) {
            return "Context Refused answers a FIRST, but comes from the end that sent it";
        }
        // A FIRST with another sync may have been missed, but none comes before sync 1 with SREQ.
        boolean asked = to.requests.frame(to.requests.row(firstSync)) != 0;
        if (asked && scene.sync == firstSync && scene.seq != firstSeq) {
            return "The DIAG has seq " + Long.toUnsignedString(scene.seq) + ", but the FIRST that it refuses has "
                    + Long.toUnsignedString(firstSeq);
        }
        return asked && firstSync == 1 && scene.sync == 0
                ? "The DIAG has sync 0, but the FIRST that it refuses has 1"
                : null;
    }

    /** Why the DIAG may not be sent in a multicast association whose roles are known; null if it may. */
    static @Nullable String multicastFault(
            Scene scene, ObservedEnd transmitter, boolean fromReceiver, boolean multiChanged) {
        long code = scene.packet.code();
        long value = scene.packet.val();
        int row = transmitter.requests.row(scene.sync);
        if (fromReceiver && code == XtpDiagnostic.CONTEXT_REFUSED) {
            return "A multicast FIRST must be ignored, not refused";
        } else if (fromReceiver && code == XtpDiagnostic.JOIN_REFUSED) {
            return "A receiver refuses a JOIN, which only the transmitter may answer";
        } else if (fromReceiver
                && code == XtpDiagnostic.REQUEST_REFUSED
                && value >= XtpDiagnostic.TRAFFIC_FORMAT_UNSUPPORTED
                && value <= XtpDiagnostic.MALFORMED_TRAFFIC) {
            return "A multicast receiver must leave the group, not refuse a traffic specification";
        } else if (fromReceiver
                && code != XtpDiagnostic.CONTEXT_ABANDONED
                && transmitter.requests.toGroup(row)
                && (transmitter.requests.is(row, XtpType.FIRST)
                        ? code == XtpDiagnostic.REQUEST_REFUSED
                        : !transmitter.requests.isControl(row)
                                && scene.seq - transmitter.stream.origin() == transmitter.requests.start(row))) {
            return "A DIAG answers a packet that was sent to the group";
        } else if (scene.toGroup()) {
            return fromReceiver || code != XtpDiagnostic.CONTEXT_ABANDONED
                    ? "Only a transmitter that is going down may send a DIAG to the group"
                    : scene.has(MULTI) ? null : "The DIAG lacks MULTI";
        } else if (code == XtpDiagnostic.INVALID_CONTEXT) {
            // 5.3.11 expects it of a host whose transmitter has gone, though 5.4.3 leaves DIAGs to contexts.
            return fromReceiver ? "In multicast only a context may send a DIAG, so Invalid Context has no place" : null;
        } else if (!Rules.isReturnKey(scene.key)
                && scene.step().destination().kind() != Address.Kind.NONE
                && code != XtpDiagnostic.CONTEXT_ABANDONED) {
            return "A DIAG for one context must have its return key";
        }
        // It may have copied the header of a packet that lacked the bit.
        return scene.has(MULTI) || multiChanged ? null : "The DIAG lacks MULTI";
    }

    private static @Nullable String headerFault(Scene scene, ObservedEnd to) {
        if (scene.packet.code() == XtpDiagnostic.CONTEXT_ABANDONED) {
            boolean uncaused = scene.packet.val() == XtpDiagnostic.HOST_GOING_DOWN;
            // No packet causes it, so the fields may be neither copied nor the context's own.
            return uncaused && (scene.seq != 0 || scene.sync != 0)
                    ? "No packet has caused the DIAG, so its sync and seq must be zero"
                    : null;
        }
        // A DIAG copies its cause's numbers, so the same ones come back only if it is itself the cause.
        boolean answersDiag = to.diagFrame != 0
                && scene.packet.code() == XtpDiagnostic.INVALID_CONTEXT
                && (scene.sync != 0 || scene.seq != 0)
                && (!to.heard || Rules.older(to.requests.sync + 1, scene.sync))
                && XtpFields.SYNC.readInt(scene.recorder.message(to.diagFrame).bytes()) == scene.sync
                && XtpFields.SEQ.read(scene.recorder.message(to.diagFrame).bytes()) == scene.seq;
        return answersDiag ? "A DIAG answers a DIAG, which must be dropped if it finds no context" : null;
    }

    private static String meaning(long code) {
        return switch ((int) code) {
            case XtpDiagnostic.CONTEXT_REFUSED -> ", so no association is made";
            case XtpDiagnostic.CONTEXT_ABANDONED -> ", and has given the association up";
            case XtpDiagnostic.INVALID_CONTEXT -> ": it has no context with this key";
            case XtpDiagnostic.REQUEST_REFUSED -> ", so the rates and modes stay as they were";
            case XtpDiagnostic.JOIN_REFUSED -> ", so the receiver is not admitted";
            case XtpDiagnostic.PROTOCOL_ERROR -> ", of a packet that it has received";
            case XtpDiagnostic.PACKET_SIZE_ERROR -> " is the most that it takes";
            default -> "";
        };
    }
}
