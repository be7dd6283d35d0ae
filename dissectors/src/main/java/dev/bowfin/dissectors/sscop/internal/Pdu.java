package dev.bowfin.dissectors.sscop.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import org.jspecify.annotations.Nullable;

/**
 * Reads a PDU in place, allocating nothing. Once {@link #defect} has found nothing wrong, every accessor for a
 * field of that type of PDU is safe.
 */
public final class Pdu {
    /** The largest k: the longest information field (7.2.4). */
    public static final int MAX_DATA = 65_528;
    /** The largest j: the longest SSCOP-UU field (7.2.4). */
    public static final int MAX_UU = 65_524;

    static final int WORD = 4;
    private static final int USTAT_LENGTH = 16;

    private Pdu() {}

    /** Why a PDU is invalid (7.1); null if it is valid. */
    public static @Nullable Defect defect(Bytes pdu) {
        int length = pdu.length();
        if (length < WORD) {
            return Defect.TOO_SHORT;
        }
        if (length % WORD != 0) {
            return Defect.UNALIGNED;
        }
        PduType type = PduType.of(SscopFields.TYPE.readInt(pdu));
        if (type == null) {
            return Defect.UNKNOWN_TYPE;
        }
        int room = length - type.trailer();
        if (room < 0 || (room > 0 && type.body() == PduType.Body.NONE)) {
            return type == PduType.ENDAK && room < 0
                    ? Defect.SHORT_ENDAK
                    : type == PduType.ER && room > 0 ? Defect.SD_WITH_POLL : Defect.WRONG_LENGTH;
        }
        if (!type.padded()) {
            return type == PduType.USTAT && length != USTAT_LENGTH ? Defect.WRONG_LENGTH : null;
        }
        int body = room - SscopFields.PAD_LENGTH.readInt(pdu);
        if (body < 0) {
            return Defect.PAD_TOO_LONG;
        }
        return body > (type.body() == PduType.Body.DATA ? MAX_DATA : MAX_UU) ? Defect.TOO_LONG : null;
    }

    /** The type of a valid PDU. */
    public static PduType type(Bytes pdu) {
        PduType type = PduType.of(SscopFields.TYPE.readInt(pdu));
        if (type == null) {
            throw new IllegalArgumentException("PDU type 0");
        }
        return type;
    }

    /** The length of the information or SSCOP-UU field, which starts the PDU; 0 if the type has neither. */
    public static int bodyLength(Bytes pdu, PduType type) {
        return type.padded() ? pdu.length() - type.trailer() - SscopFields.PAD_LENGTH.readInt(pdu) : 0;
    }

    public static int ns(Bytes pdu) {
        return SscopFields.N_S.readInt(pdu);
    }

    public static int nr(Bytes pdu) {
        return SscopFields.N_R.readInt(pdu);
    }

    public static int nsq(Bytes pdu) {
        return SscopFields.N_SQ.readInt(pdu);
    }

    public static int nps(Bytes pdu, PduType type) {
        return (type == PduType.STAT ? SscopFields.STAT_N_PS : SscopFields.N_PS).readInt(pdu);
    }

    public static int nmr(Bytes pdu, PduType type) {
        return (type.body() == PduType.Body.LIST ? SscopFields.STATUS_N_MR : SscopFields.N_MR).readInt(pdu);
    }

    /** The S bit of an END. */
    public static boolean fromSscop(Bytes pdu) {
        return SscopFields.SOURCE_BIT.isSet(pdu);
    }

    /**
     * Whether an END aborts the connection. SSCOP's own END has no SSCOP-UU (Figure 20), so one that has it comes from
     * the user whatever its S bit says; linux-atm sets that bit in every END with SSCOP-UU.
     */
    public static boolean aborts(Bytes end) {
        return fromSscop(end) && bodyLength(end, PduType.END) == 0;
    }

    /** How many list elements a STAT or USTAT has. */
    public static int elements(Bytes pdu, PduType type) {
        return (pdu.length() - type.trailer()) / WORD;
    }

    public static int element(Bytes pdu, int index) {
        return (int) SscopFields.ELEMENT.read(pdu, index * WORD);
    }

    /** Whether a valid PDU has a reserved bit set, which 7.2.3 forbids its sender. */
    public static boolean usesReserved(Bytes pdu, PduType type) {
        long set = SscopFields.RESERVED_BITS.read(pdu) & type.reservedBits();
        for (Field field : type.reservedFields()) {
            set |= field.read(pdu);
        }
        return set != 0;
    }

    /** What makes a receiver discard a PDU. */
    public enum Defect {
        TOO_SHORT,
        UNALIGNED,
        UNKNOWN_TYPE,
        WRONG_LENGTH,
        /** An ENDAK without its reserved word, as FORE equipment is known to send. */
        SHORT_ENDAK,
        /** Type 9 with a body, which is what the code meant in the draft Q.SAAL1. */
        SD_WITH_POLL,
        PAD_TOO_LONG,
        TOO_LONG;

        /** Says what is wrong with a PDU that has this defect. */
        public String explain(Bytes pdu) {
            int length = pdu.length();
            return switch (this) {
                case TOO_SHORT -> "Too short for a trailer: " + length + " of 4 bytes";
                case UNALIGNED -> "The length, " + length + " bytes, is not a multiple of 4";
                case UNKNOWN_TYPE -> "PDU type 0 is not defined";
                case WRONG_LENGTH -> type(pdu) + " has " + length + " bytes and must have " + proper(type(pdu));
                case SHORT_ENDAK -> "ENDAK has 4 bytes, as some FORE equipment sends it, and must have 8";
                case SD_WITH_POLL ->
                    "ER has " + length + " bytes and must have 8; in Q.SAAL1 (UNI 3.0) this type is SD with poll";
                case PAD_TOO_LONG ->
                    "The pad length is " + SscopFields.PAD_LENGTH.read(pdu) + ", but nothing precedes the trailer";
                case TOO_LONG -> type(pdu) + " has " + length + " bytes and may have at most " + (MAX_DATA + WORD);
            };
        }

        private static String proper(PduType type) {
            if (type == PduType.USTAT) {
                return String.valueOf(USTAT_LENGTH);
            }
            return (type.body() == PduType.Body.NONE ? "" : "at least ") + type.trailer();
        }
    }
}
