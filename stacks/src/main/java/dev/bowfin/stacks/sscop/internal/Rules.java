package dev.bowfin.stacks.sscop.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.sscop.internal.Pdu;
import dev.bowfin.dissectors.sscop.internal.PduType;

/**
 * What a transmitter demands of a STAT or USTAT (7.2.5, 7.4). A STAT that breaks these rules is error R or S, and a
 * USTAT error T.
 */
public final class Rules {
    private Rules() {}

    /** Whether a STAT answers a POLL that was sent, and none older than the last one answered. */
    public static boolean answersPoll(Bytes stat, long vtPa, long vtPs) {
        return Sequence.from(vtPa, Pdu.nps(stat, PduType.STAT)) <= vtPs;
    }

    /** Whether N(R) neither takes back an acknowledgement nor gives one for an SD that was not sent. */
    public static boolean acknowledgesSent(Bytes pdu, PduType type, long vtA, long vtS) {
        return Sequence.from(vtA, Pdu.nr(pdu)) <= top(type, vtS);
    }

    /** Whether the list rises strictly, from N(R) or above, and stays within what was sent. */
    public static boolean listsSent(Bytes pdu, PduType type, long nr, long vtS) {
        int count = Pdu.elements(pdu, type);
        long previous = nr - 1;
        for (int i = 0; count > 1 && i < count; i++) {
            long element = Sequence.from(nr, Pdu.element(pdu, i));
            if (element <= previous || element > top(type, vtS)) {
                return false;
            }
            previous = element;
        }
        return true;
    }

    /** The error that a bad N(R) or list raises. */
    public static ErrorCode listError(PduType type) {
        return type == PduType.STAT ? ErrorCode.S : ErrorCode.T;
    }

    /** A USTAT is caused by an SD after the gap, so all that it names lies below VT(S). */
    private static long top(PduType type, long vtS) {
        return type == PduType.STAT ? vtS : vtS - 1;
    }
}
