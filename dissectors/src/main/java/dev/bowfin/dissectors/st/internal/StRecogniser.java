package dev.bowfin.dissectors.st.internal;

import static dev.bowfin.dissectors.st.internal.StFields.BUFSIZE;
import static dev.bowfin.dissectors.st.internal.StFields.B_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.D_ID;
import static dev.bowfin.dissectors.st.internal.StFields.D_KEY;
import static dev.bowfin.dissectors.st.internal.StFields.D_PORT;
import static dev.bowfin.dissectors.st.internal.StFields.HEADER_LENGTH;
import static dev.bowfin.dissectors.st.internal.StFields.MAX_STU;
import static dev.bowfin.dissectors.st.internal.StFields.OPTIONAL_PAYLOAD_LENGTH;
import static dev.bowfin.dissectors.st.internal.StFields.STU_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.S_PORT;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Recogniser;
import dev.bowfin.dissectors.packet.Sample;

/**
 * Knows ST by operations that fit their rows in tables 4 to 8 and name the same Ports. The checksum is optional (8.3),
 * and most of a Data header may hold anything, so no one operation is enough.
 */
final class StRecogniser implements Recogniser {
    private static final int LAYOUT = 24;
    private static final int CHECKSUM = 24;
    private static final int SAME_PORTS = 20;
    private static final int NEXT_STU = 32;

    /** How far a number may jump, past lost operations, and still be the next. */
    private static final int MOST_STEP = 8;

    // The notes.
    private static final int PORTS = 0;
    private static final int OPERATION = 1;
    private static final int TRANSFER = 2;
    private static final int PLACE = 3;

    @Override
    public int weigh(Sample sample) {
        Bytes header = sample.bytes();
        if (!header.has(0, HEADER_LENGTH)) {
            return sample.wireLength() < HEADER_LENGTH ? FOREIGN : 0;
        }
        Operation operation = Operation.of(header);
        if (!fits(sample, operation)) {
            return FOREIGN;
        }
        long ports = ports(D_PORT.read(header), S_PORT.read(header));
        boolean samePorts =
                sample.own(PORTS) == ports || sample.peer(PORTS) == ports(S_PORT.read(header), D_PORT.read(header));
        boolean repeated = sample.own(OPERATION) == operation.code();
        sample.note(PORTS, ports);
        sample.note(OPERATION, operation.code());
        int status = sample.snapped() ? StChecksum.UNVERIFIED : StChecksum.status(header);
        int checksum = status == StChecksum.GOOD ? CHECKSUM : 0;
        if (operation == Operation.DATA) {
            int next = isNextStu(sample) && samePorts ? NEXT_STU : 0;
            return Math.max(repeated ? 0 : 1, next + checksum);
        }
        // Connection management has so many zeros that it shows even when its sender cannot work out a checksum.
        if (status == StChecksum.BAD && !operation.managesConnection()) {
            return 0;
        }
        if (repeated && checksum == 0 && operation != Operation.REQUEST_CONNECTION) {
            return weighGrant(sample, operation, samePorts);
        }
        return LAYOUT + checksum + (samePorts ? SAME_PORTS : 0);
    }

    private static boolean fits(Sample sample, Operation operation) {
        Bytes header = sample.bytes();
        Layout layout = Layout.of(operation);
        if (operation == Operation.UNDEFINED || layout.improperFlags(header) != 0) {
            return false;
        }
        if (operation == Operation.DATA) {
            return true;
        }
        return (sample.isFilledBy(HEADER_LENGTH) || sample.isFilledBy(HEADER_LENGTH + OPTIONAL_PAYLOAD_LENGTH))
                && layout.strayField(header) == null
                && (operation != Operation.REQUEST_CONNECTION
                        || (isExponent(BUFSIZE.read(header)) && isExponent(MAX_STU.read(header))));
    }

    /** One direction of a long Transfer may hold nothing but Clear_To_Sends, for one Block after another. */
    private static int weighGrant(Sample sample, Operation operation, boolean samePorts) {
        return operation == Operation.CLEAR_TO_SEND && advances(sample, 0) && samePorts ? NEXT_STU : 0;
    }

    private static boolean isNextStu(Sample sample) {
        return advances(sample, STU_NUM.read(sample.bytes()));
    }

    /** Whether it is of the same Transfer as the one before, and a little further on. */
    private static boolean advances(Sample sample, long stu) {
        Bytes header = sample.bytes();
        long transfer = D_KEY.read(header) << Integer.SIZE | D_ID.read(header);
        long place = B_NUM.read(header) << Integer.SIZE | stu;
        long blocks = B_NUM.read(header) - (sample.own(PLACE) >>> Integer.SIZE);
        boolean next =
                sample.own(TRANSFER) == transfer && (isStep(place - sample.own(PLACE)) || (isStep(blocks) && stu == 0));
        sample.note(TRANSFER, transfer);
        sample.note(PLACE, place);
        return next;
    }

    private static boolean isStep(long difference) {
        return difference > 0 && difference <= MOST_STEP;
    }

    private static boolean isExponent(long size) {
        return size > 0 && size < Long.SIZE;
    }

    /** Never 0, which is a note that has not been made. */
    private static long ports(long destination, long source) {
        return 1L << Integer.SIZE | destination << Short.SIZE | source;
    }
}
