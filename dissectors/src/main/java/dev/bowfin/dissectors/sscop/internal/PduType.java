package dev.bowfin.dissectors.sscop.internal;

import static dev.bowfin.dissectors.sscop.internal.SscopFields.N_MR;
import static dev.bowfin.dissectors.sscop.internal.SscopFields.N_PS;
import static dev.bowfin.dissectors.sscop.internal.SscopFields.N_R;
import static dev.bowfin.dissectors.sscop.internal.SscopFields.N_S;
import static dev.bowfin.dissectors.sscop.internal.SscopFields.N_SQ;
import static dev.bowfin.dissectors.sscop.internal.SscopFields.RESERVED;
import static dev.bowfin.dissectors.sscop.internal.SscopFields.STATUS_N_MR;
import static dev.bowfin.dissectors.sscop.internal.SscopFields.STAT_N_PS;

import dev.bowfin.dissectors.field.Field;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The 15 PDUs in the order of their type codes, each with its layout (Q.2110 Table 2, Figures 3 to 16). */
@SuppressWarnings("ImmutableEnumChecker") // A Field never changes.
public enum PduType {
    BGN(1, Body.UU, 8, RESERVED.at(-8, 3), N_SQ, N_MR),
    BGAK(2, Body.UU, 8, RESERVED.at(-8, 4), N_MR),
    END(3, Body.UU, 8, RESERVED.at(-8, 4), RESERVED.at(-3, 3)),
    ENDAK(4, Body.NONE, 8, RESERVED.at(-8, 4), RESERVED.at(-3, 3)),
    RS(5, Body.UU, 8, RESERVED.at(-8, 3), N_SQ, N_MR),
    RSAK(6, Body.NONE, 8, RESERVED.at(-8, 4), N_MR),
    BGREJ(7, Body.UU, 8, RESERVED.at(-8, 4), RESERVED.at(-3, 3)),
    SD(8, Body.DATA, 4, N_S),
    ER(9, Body.NONE, 8, RESERVED.at(-8, 3), N_SQ, N_MR),
    POLL(10, Body.NONE, 8, RESERVED.at(-8, 1), N_PS, N_S),
    STAT(11, Body.LIST, 12, RESERVED.at(-12, 1), STAT_N_PS, RESERVED.at(-8, 1), STATUS_N_MR, N_R),
    USTAT(12, Body.LIST, 8, RESERVED.at(-8, 1), STATUS_N_MR, N_R),
    UD(13, Body.DATA, 4, RESERVED.at(-3, 3)),
    MD(14, Body.DATA, 4, RESERVED.at(-3, 3)),
    ERAK(15, Body.NONE, 8, RESERVED.at(-8, 4), N_MR);

    private static final PduType[] ALL = values();

    private final int code;
    private final Body body;
    private final int trailer;
    private final Field[] layout;
    private final Field[] reserved;

    PduType(int code, Body body, int trailer, Field... layout) {
        this.code = code;
        this.body = body;
        this.trailer = trailer;
        this.layout = layout;
        List<Field> unused = new ArrayList<>();
        for (Field field : layout) {
            if (field.equals(RESERVED)) {
                unused.add(field);
            }
        }
        this.reserved = unused.toArray(new Field[0]);
    }

    /** Null for 0, the only code of four bits that means nothing. */
    public static @Nullable PduType of(int code) {
        return code == 0 ? null : ALL[code - 1];
    }

    public int code() {
        return code;
    }

    public Body body() {
        return body;
    }

    /** The length of the part that follows the body and its padding. */
    public int trailer() {
        return trailer;
    }

    /** Whether it has a PL field. */
    public boolean padded() {
        return body == Body.DATA || body == Body.UU;
    }

    /** The trailer's fields in wire order, without those of the type octet. */
    List<Field> layout() {
        return List.of(layout);
    }

    /** The same without a copy, for the dissector's inner loop. */
    Field[] trailerFields() {
        return layout;
    }

    Field[] reservedFields() {
        return reserved;
    }

    /** The bits of the type octet that it leaves unused. */
    int reservedBits() {
        return this == END ? 0x20 : padded() ? 0x30 : 0xF0;
    }

    /** What precedes the trailer. */
    public enum Body {
        NONE,
        DATA,
        UU,
        LIST
    }
}
