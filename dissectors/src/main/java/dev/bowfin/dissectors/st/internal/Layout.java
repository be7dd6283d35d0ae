package dev.bowfin.dissectors.st.internal;

import static dev.bowfin.dissectors.st.internal.StFields.BLOCKSIZE;
import static dev.bowfin.dissectors.st.internal.StFields.BUFSIZE;
import static dev.bowfin.dissectors.st.internal.StFields.BUFX;
import static dev.bowfin.dissectors.st.internal.StFields.B_ID;
import static dev.bowfin.dissectors.st.internal.StFields.B_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.B_SEQ;
import static dev.bowfin.dissectors.st.internal.StFields.CHANNEL;
import static dev.bowfin.dissectors.st.internal.StFields.CKSUM;
import static dev.bowfin.dissectors.st.internal.StFields.CTS_REQ;
import static dev.bowfin.dissectors.st.internal.StFields.D_ID;
import static dev.bowfin.dissectors.st.internal.StFields.D_KEY;
import static dev.bowfin.dissectors.st.internal.StFields.D_PORT;
import static dev.bowfin.dissectors.st.internal.StFields.ETHER_TYPE;
import static dev.bowfin.dissectors.st.internal.StFields.FLAGS;
import static dev.bowfin.dissectors.st.internal.StFields.FLAG_BITS;
import static dev.bowfin.dissectors.st.internal.StFields.FUNCTION;
import static dev.bowfin.dissectors.st.internal.StFields.F_ID;
import static dev.bowfin.dissectors.st.internal.StFields.F_OFFSET;
import static dev.bowfin.dissectors.st.internal.StFields.GET_LEN;
import static dev.bowfin.dissectors.st.internal.StFields.G_ID;
import static dev.bowfin.dissectors.st.internal.StFields.HEADER;
import static dev.bowfin.dissectors.st.internal.StFields.INTERRUPT;
import static dev.bowfin.dissectors.st.internal.StFields.I_BUFX;
import static dev.bowfin.dissectors.st.internal.StFields.I_OFFSET;
import static dev.bowfin.dissectors.st.internal.StFields.LAST;
import static dev.bowfin.dissectors.st.internal.StFields.LITTLE_ENDIAN;
import static dev.bowfin.dissectors.st.internal.StFields.MAX_BLOCK;
import static dev.bowfin.dissectors.st.internal.StFields.MAX_STU;
import static dev.bowfin.dissectors.st.internal.StFields.MEMORY;
import static dev.bowfin.dissectors.st.internal.StFields.MX;
import static dev.bowfin.dissectors.st.internal.StFields.OFFSET;
import static dev.bowfin.dissectors.st.internal.StFields.OP;
import static dev.bowfin.dissectors.st.internal.StFields.OPAQUE;
import static dev.bowfin.dissectors.st.internal.StFields.OUT_OF_ORDER;
import static dev.bowfin.dissectors.st.internal.StFields.PARAM;
import static dev.bowfin.dissectors.st.internal.StFields.REJECT;
import static dev.bowfin.dissectors.st.internal.StFields.SEND_STATE;
import static dev.bowfin.dissectors.st.internal.StFields.SILENT;
import static dev.bowfin.dissectors.st.internal.StFields.SLOTS;
import static dev.bowfin.dissectors.st.internal.StFields.STU_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.SYNC;
import static dev.bowfin.dissectors.st.internal.StFields.S_ID;
import static dev.bowfin.dissectors.st.internal.StFields.S_KEY;
import static dev.bowfin.dissectors.st.internal.StFields.S_PORT;
import static dev.bowfin.dissectors.st.internal.StFields.T_LEN;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FixedFields;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An operation's row in tables 4 to 8: the flags that it may set, and the parameters in its header fields. */
public final class Layout {
    private static final Layout[] ROWS =
            Arrays.stream(Operation.values()).map(Layout::row).toArray(Layout[]::new);

    private final List<Field> flags;
    private final List<Field> parameters;
    private final long flagMask;
    private final Field[] unused;
    private final FixedFields fixed;

    private Layout(List<Field> flags, Field... parameters) {
        this.flags = flags;
        this.parameters = List.of(parameters);
        long mask = 0;
        for (Field flag : flags) {
            mask |= flag.mask();
        }
        this.flagMask = mask;
        List<Field> unusedFields = new ArrayList<>();
        Set<Field> present = new LinkedHashSet<>(List.of(OP, FLAGS, CHANNEL));
        present.addAll(FLAG_BITS);
        for (Field field : HEADER) {
            present.add(field);
            if (!uses(field)) {
                unusedFields.add(field);
            }
        }
        present.addAll(this.parameters);
        this.unused = unusedFields.toArray(new Field[0]);
        this.fixed = FixedFields.of(List.copyOf(present));
    }

    public static Layout of(Operation operation) {
        return ROWS[operation.ordinal()];
    }

    /** The flags that are set although this operation does not define them (10.7.7). */
    public long improperFlags(Bytes header) {
        return FLAGS.read(header) & ~flagMask;
    }

    /** The first field that the tables mark as unused and that is not zero; null if there is none. */
    public @Nullable Field strayField(Bytes header) {
        for (Field field : unused) {
            if (field.isSet(header)) {
                return field;
            }
        }
        return null;
    }

    FixedFields fixed() {
        return fixed;
    }

    List<Field> flags() {
        return flags;
    }

    /** In wire order, without the two Ports and Cksum, which every operation has. */
    List<Field> parameters() {
        return parameters;
    }

    boolean uses(Field header) {
        return header.equals(D_PORT) || header.equals(S_PORT) || header.equals(CKSUM) || parameterIn(header) != null;
    }

    /** The parameter that occupies a header field, which may be that field itself. */
    @Nullable
    Field parameterIn(Field header) {
        for (int i = 0; i < parameters.size(); i++) {
            Field parameter = parameters.get(i);
            if (header.offset() >= parameter.offset() && header.offset() < parameter.offset() + parameter.size()) {
                return parameter;
            }
        }
        return null;
    }

    private static Layout row(Operation operation) {
        List<Field> interrupt = List.of(INTERRUPT);
        List<Field> channel = List.of(INTERRUPT, CHANNEL);
        List<Field> function = List.of(FUNCTION, INTERRUPT, CHANNEL);
        return switch (operation) {
            case REQUEST_CONNECTION ->
                new Layout(
                        List.of(LITTLE_ENDIAN, MEMORY, INTERRUPT, OUT_OF_ORDER),
                        SLOTS,
                        ETHER_TYPE,
                        BUFSIZE,
                        S_KEY,
                        MAX_STU);
            case CONNECTION_ANSWER ->
                new Layout(
                        List.of(LITTLE_ENDIAN, MEMORY, INTERRUPT, OUT_OF_ORDER, REJECT),
                        SLOTS,
                        D_KEY,
                        BUFSIZE,
                        S_KEY,
                        MAX_STU);
            case REQUEST_DISCONNECT, DISCONNECT_ANSWER, DISCONNECT_COMPLETE -> new Layout(interrupt, D_KEY, S_KEY);
            case REQUEST_MEMORY_REGION, REQUEST_TO_RECEIVE -> new Layout(channel, D_KEY, T_LEN, S_ID);
            case MEMORY_REGION_AVAILABLE -> new Layout(interrupt, D_KEY, MX, BUFX, OFFSET, D_ID, S_ID);
            case GET -> new Layout(function, GET_LEN, D_KEY, MX, BUFX, OFFSET, I_BUFX, I_OFFSET, D_ID, G_ID);
            case FETCH_OP -> new Layout(function, D_KEY, MX, BUFX, OFFSET, I_BUFX, I_OFFSET, D_ID, F_ID);
            case FETCH_OP_COMPLETE -> new Layout(List.of(FUNCTION, INTERRUPT), D_KEY, SYNC, D_ID, F_ID);
            case REQUEST_TO_SEND -> new Layout(channel, CTS_REQ, D_KEY, MAX_BLOCK, T_LEN, D_ID, S_ID);
            case REQUEST_ANSWER -> new Layout(List.of(INTERRUPT, REJECT), D_KEY, D_ID, S_ID);
            case CLEAR_TO_SEND ->
                new Layout(interrupt, BLOCKSIZE, D_KEY, MX, BUFX, OFFSET, F_OFFSET, B_NUM, D_ID, S_ID);
            case DATA ->
                new Layout(
                        List.of(SILENT, INTERRUPT, SEND_STATE, LAST, CHANNEL),
                        STU_NUM,
                        D_KEY,
                        MX,
                        BUFX,
                        OFFSET,
                        SYNC,
                        B_NUM,
                        D_ID,
                        OPAQUE);
            case REQUEST_STATE -> new Layout(interrupt, D_KEY, SYNC, B_NUM, D_ID, S_ID);
            case REQUEST_STATE_RESPONSE -> new Layout(interrupt, SLOTS, D_KEY, B_SEQ, SYNC, B_NUM, D_ID, S_ID);
            case END, END_ACK -> new Layout(interrupt, D_KEY, D_ID, S_ID);
            case UNDEFINED -> new Layout(List.of(), PARAM, D_KEY, B_ID, BUFX, OFFSET, SYNC, B_NUM, D_ID, S_ID);
        };
    }
}
