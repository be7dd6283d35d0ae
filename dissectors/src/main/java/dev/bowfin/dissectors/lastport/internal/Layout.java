package dev.bowfin.dissectors.lastport.internal;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.CHECKSUMMED;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.CIRCUIT_FLAGS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.CLIENT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.COMPANY;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.CUR_VERSION;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DATA;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DATAGRAM_SIZE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DATA_LENGTH;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DESCRIPTOR;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DESCRIPTOR_LENGTH;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DST_ASB;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DST_CIRCUIT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.ECO;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.ECO_LEVEL;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.FLAGS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.FORCE_CHECKSUM;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.HIGH_VERSION;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.INCARNATION;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.INTRA_BURST_DELAY;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.LAST_RATE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.LENGTH;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.LOW_VERSION;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.MAX_ASSOCIATIONS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.MODE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.NODE_FLAGS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.NODE_INCARNATION;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.NODE_NAME;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.PRODUCT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.PROGRESS_TIMER;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.PURGE_PATHS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.RATE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.RATING;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.REFERENCE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.REQUEST_SEQUENCE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SERVER;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SERVICE_CLASS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SET_RATE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SOURCE_NODE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SRC_CIRCUIT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.STATUS_FLAGS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SUBTYPE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.TYPE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.VERSION;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The body of a message: fixed fields, then perhaps a counted service name, then perhaps a counted tail.
 *
 * @param fixedEnd where the fixed fields end
 * @param nodeNameAt where NODE_NAME_LEN sits among them; 0 if it does not
 */
record Layout(
        int fixedEnd,
        int nodeNameAt,
        boolean named,
        @Nullable Field tailLength,
        @Nullable Field tail,
        List<Field> fixed) {
    static final List<Field> CIRCUIT_HEADER =
            List.of(LENGTH, TYPE, FLAGS, DST_CIRCUIT, SOURCE_NODE, SET_RATE, RATE, LAST_RATE);
    static final List<Field> RUN_HEADER = List.of(SUBTYPE, STATUS_FLAGS, DST_ASB, REFERENCE);
    static final Layout CIRCUIT = new Layout(
            49,
            32,
            false,
            null,
            null,
            List.of(
                    SRC_CIRCUIT,
                    CIRCUIT_FLAGS,
                    DATAGRAM_SIZE,
                    VERSION,
                    ECO,
                    MAX_ASSOCIATIONS,
                    PRODUCT,
                    COMPANY,
                    PROGRESS_TIMER,
                    INCARNATION,
                    NODE_NAME));
    static final Layout SOLICIT = new Layout(
            48,
            21,
            true,
            DESCRIPTOR_LENGTH,
            DESCRIPTOR,
            List.of(
                    CUR_VERSION,
                    ECO_LEVEL,
                    LOW_VERSION,
                    HIGH_VERSION,
                    NODE_FLAGS,
                    NODE_NAME,
                    REQUEST_SEQUENCE,
                    SERVICE_CLASS,
                    RATING,
                    NODE_INCARNATION));

    private static final List<Field> FLAG_BITS = List.of(CHECKSUMMED);
    private static final List<Field> STATUS_BITS = List.of(MODE);
    private static final List<Field> CIRCUIT_BITS = List.of(INTRA_BURST_DELAY, FORCE_CHECKSUM);
    private static final List<Field> NODE_BITS = List.of(CLIENT, SERVER, PURGE_PATHS);

    static Layout data(int fixedEnd, boolean named, Field... fixed) {
        return new Layout(fixedEnd, 0, named, DATA_LENGTH, DATA, List.of(fixed));
    }

    /** The bits of a field of flags; none for any other field. */
    static List<Field> bitsOf(Field field) {
        if (field.equals(FLAGS)) {
            return FLAG_BITS;
        }
        if (field.equals(STATUS_FLAGS)) {
            return STATUS_BITS;
        }
        if (field.equals(CIRCUIT_FLAGS)) {
            return CIRCUIT_BITS;
        }
        return field.equals(NODE_FLAGS) ? NODE_BITS : List.of();
    }

    /** Bytes in the service name; 0 if there is none or its length was not captured. */
    int nameSize(Bytes message) {
        return named && message.has(fixedEnd, 1) ? message.u8(fixedEnd) : 0;
    }

    int tailLengthAt(Bytes message) {
        return named ? fixedEnd + 1 + nameSize(message) : fixedEnd;
    }

    int tailAt(Bytes message) {
        return tailLengthAt(message) + (tailLength == null ? 0 : tailLength.size());
    }

    /** The size that the message claims for its tail; 0 if there is none or its length was not captured. */
    int tailSize(Bytes message) {
        int at = tailLengthAt(message);
        return tailLength != null && tailLength.fits(message, at) ? (int) tailLength.read(message, at) : 0;
    }
}
