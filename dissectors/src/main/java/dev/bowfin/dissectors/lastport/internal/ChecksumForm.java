package dev.bowfin.dissectors.lastport.internal;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.CHECKSUMMED;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.LENGTH;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.RATE;

import dev.bowfin.dissectors.Bytes;

/**
 * How a message is checksummed. Every form adds little-endian 32-bit words, drops the carries and stores the sum at
 * the next multiple of four. The ordinals are the values of {@code lastport.checksum.form}.
 */
public enum ChecksumForm {
    NONE,
    /** MESSAGE_LEN counts the padding and the checksum. DEC's InfoServer accepts no other form. */
    DEC,
    /** Table 6-1: MESSAGE_LEN counts neither. */
    SPECIFICATION,
    /** DEC's InfoServer fills the rate fields in after it has taken the sum. */
    DEC_WITHOUT_RATE,
    /** No form gives the stored sum. */
    BAD;

    static final int SIZE = 4;

    static int roundUp(int length) {
        return (length + 3) & ~3;
    }

    /** The sum of the words before {@code end}, a multiple of four. */
    static int sum(Bytes message, int end) {
        int sum = 0;
        int at = 0;
        for (; at <= end - Long.BYTES; at += Long.BYTES) {
            long words = Long.reverseBytes(message.u64(at));
            sum += (int) words + (int) (words >>> Integer.SIZE);
        }
        return at < end ? sum + (int) message.u32le(at) : sum;
    }

    /** Whether MESSAGE_LEN leaves room for a checksum after {@code used} bytes of fields. */
    static boolean fitsInside(int length, int used) {
        return length % 4 == 0 && used <= length - SIZE;
    }

    /** The form of a checksummed message whose MESSAGE_LEN bytes, at least, are all there. */
    static ChecksumForm of(Bytes message, int used) {
        int length = LENGTH.readInt(message);
        if (fitsInside(length, used)) {
            int excess = sum(message, length - SIZE) - (int) message.u32le(length - SIZE);
            if (excess == 0) {
                return DEC;
            }
            if (excess == (int) message.u32le(RATE.offset())) {
                return DEC_WITHOUT_RATE;
            }
        }
        int at = roundUp(length);
        return message.has(at, SIZE) && sum(message, at) == (int) message.u32le(at) ? SPECIFICATION : BAD;
    }

    /** The bytes on the wire for a message whose fields take {@code used}. */
    int wireLength(int used) {
        return this == NONE ? used : roundUp(used) + SIZE;
    }

    /** Sets the flag and MESSAGE_LEN of a message that has its wire length, and zeroes the padding. */
    void frame(Bytes message, int used) {
        message.clear(used, message.length() - used);
        CHECKSUMMED.write(message, this != NONE);
        LENGTH.write(message, this == SPECIFICATION ? used : message.length());
    }

    /** Stores the sum in the last four bytes. */
    void sign(Bytes message) {
        if (this != NONE) {
            int at = message.length() - SIZE;
            int uncovered = this == DEC_WITHOUT_RATE ? (int) message.u32le(RATE.offset()) : 0;
            message.putLe(at, SIZE, sum(message, at) - uncovered);
        }
    }
}
