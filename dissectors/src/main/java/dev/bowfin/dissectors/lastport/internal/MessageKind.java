package dev.bowfin.dissectors.lastport.internal;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.BITMAP;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.BITMAP_LENGTH;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.CONNECT_CLASS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DISCONNECT_REASON;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.GRANTED_SEGMENT_SIZE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.GRANTED_SLOTS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.LONG_TIMER;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.MAX_SLOTS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.RESERVED;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.RESYNC_TIMER;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SEGMENT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SEGMENTS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SEGMENT_SIZE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SEQUENCE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SHORT_TIMER;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SLOT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SRC_ASB;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.STOP_REASON;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SUBTYPE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.TYPE;

import dev.bowfin.dissectors.Bytes;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The messages of chapter 6, and where each keeps its fields. */
public enum MessageKind {
    START(1, -1, Layout.CIRCUIT),
    STACK(2, -1, Layout.CIRCUIT),
    STOP(3, -1, new Layout(18, 0, false, null, null, List.of(STOP_REASON))),
    /** Table 6-1 numbers it, but no format is given. */
    LOOP(4, -1, new Layout(16, 0, false, null, null, List.of())),
    ADVERTISEMENT(5, -1, Layout.SOLICIT),
    SOLICIT_REQUEST(6, -1, Layout.SOLICIT),
    SOLICIT_RESPONSE(7, -1, Layout.SOLICIT),
    DATA_REQUEST(0, 0, Layout.data(30, false, SLOT, SEQUENCE, SEGMENTS, SEGMENT, SHORT_TIMER, LONG_TIMER)),
    DATA_RESPONSE(0, 1, Layout.data(30, false, SLOT, SEQUENCE, SEGMENTS, SEGMENT, RESERVED)),
    CONNECT_REQUEST(0, 2, Layout.data(31, true, SRC_ASB, CONNECT_CLASS, SEGMENT_SIZE, MAX_SLOTS)),
    CONNECT_RESPONSE(0, 3, Layout.data(29, true, SRC_ASB, GRANTED_SEGMENT_SIZE, GRANTED_SLOTS)),
    RESYNC_RESPONSE(0, 5, new Layout(27, 0, false, BITMAP_LENGTH, BITMAP, List.of(SLOT, SEQUENCE, RESYNC_TIMER))),
    /** Tables 6-17 and 6-18 end at the reason; DEC's products add the disconnect data that 2.4.3 speaks of. */
    DISCONNECT_REQUEST(0, 6, Layout.data(26, false, DISCONNECT_REASON)),
    DISCONNECT_RESPONSE(0, 7, Layout.data(26, false, DISCONNECT_REASON));

    public static final int CIRCUIT_HEADER = 16;
    public static final int RUN_HEADER = 24;

    private static final int CODES = 8;
    private static final @Nullable MessageKind[] BY_CODE = new MessageKind[2 * CODES];

    static {
        for (MessageKind kind : values()) {
            BY_CODE[kind.isRun() ? CODES + kind.subtype : kind.type] = kind;
        }
    }

    private final int type;
    private final int subtype;
    private final String title;

    @SuppressWarnings("ImmutableEnumChecker") // declarations never change
    private final Layout layout;

    MessageKind(int type, int subtype, Layout layout) {
        this.type = type;
        this.subtype = subtype;
        this.layout = layout;
        this.title = Objects.requireNonNull(
                type == 0 ? LastportLabels.SUBTYPES.name(subtype) : LastportLabels.TYPES.name(type));
    }

    /** Null if the numbers are undefined. */
    public static @Nullable MessageKind of(int type, int subtype) {
        int code = type == 0 ? subtype : type;
        return code < 0 || code >= CODES ? null : BY_CODE[type == 0 ? CODES + code : code];
    }

    /** Null if the numbers are undefined, or the bytes end before them. */
    public static @Nullable MessageKind of(Bytes message) {
        if (!TYPE.fits(message, 0)) {
            return null;
        }
        int type = TYPE.readInt(message);
        return of(type, type == 0 && SUBTYPE.fits(message, 0) ? SUBTYPE.readInt(message) : -1);
    }

    /** Its name in the specification, such as "Data Request". */
    public String title() {
        return title;
    }

    public boolean isRun() {
        return type == 0;
    }

    /** Whether it has the format of table 6-8. */
    public boolean isSolicitation() {
        return this == ADVERTISEMENT || this == SOLICIT_REQUEST || this == SOLICIT_RESPONSE;
    }

    /** Whether a client sends it on an association. */
    public boolean isRunRequest() {
        return this == DATA_REQUEST || this == CONNECT_REQUEST || this == DISCONNECT_REQUEST;
    }

    public boolean isDisconnect() {
        return this == DISCONNECT_REQUEST || this == DISCONNECT_RESPONSE;
    }

    int type() {
        return type;
    }

    int subtype() {
        return subtype;
    }

    Layout layout() {
        return layout;
    }
}
