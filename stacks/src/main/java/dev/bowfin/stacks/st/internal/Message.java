package dev.bowfin.stacks.st.internal;

import static dev.bowfin.dissectors.st.internal.StFields.CKSUM;
import static dev.bowfin.dissectors.st.internal.StFields.HEADER_LENGTH;
import static dev.bowfin.dissectors.st.internal.StFields.STU_NUM;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.dissectors.st.internal.StChecksum;

/** A view of one received operation, which has at least its header. It is moved from one to the next. */
public final class Message {
    private final Bytes bytes = new Bytes();
    private final Bytes payload = new Bytes();
    private Operation operation = Operation.UNDEFINED;
    private int payloadLength;
    private boolean padded;
    private int sum;

    /**
     * @param payloadLength as it was sent, which is more than the bytes hold if a capture cut it short
     * @param padded whether the payload may end in link padding
     */
    public void wrap(Bytes captured, int at, int payloadLength, boolean padded) {
        bytes.wrap(captured, at, Math.min(captured.length() - at, HEADER_LENGTH + payloadLength));
        this.operation = Operation.of(bytes);
        this.payloadLength = payloadLength;
        this.padded = padded;
        this.sum = -1;
    }

    public Bytes bytes() {
        return bytes;
    }

    public Operation operation() {
        return operation;
    }

    public long get(Field field) {
        return field.read(bytes);
    }

    public int getInt(Field field) {
        return field.readInt(bytes);
    }

    public boolean has(Field field) {
        return field.isSet(bytes);
    }

    public int payloadLength() {
        return payloadLength;
    }

    /** Valid until the next call. */
    public Bytes payload() {
        return payload.wrap(bytes, HEADER_LENGTH, bytes.length() - HEADER_LENGTH);
    }

    /** Whether every byte of it is at hand. */
    public boolean whole() {
        return bytes.length() == HEADER_LENGTH + payloadLength;
    }

    /** Whether its payload may end in link padding. */
    public boolean padded() {
        return padded;
    }

    /** Takes link padding off, so that this much of the payload is left. */
    void cut(int length) {
        wrap(bytes, 0, length, false);
    }

    /** What it adds to the sum of its segment. */
    public int sum() {
        if (sum < 0) {
            sum = StChecksum.sum(bytes);
        }
        return sum;
    }

    /** Whether it is a Control operation or a Block's first, and its own checksum is wrong. */
    public boolean corrupt() {
        boolean alone = operation != Operation.DATA || !has(STU_NUM);
        return alone && has(CKSUM) && whole() && !padded && !StChecksum.valid(sum());
    }

    /** Whether its checksum is right for itself alone, which proves that it is undamaged. */
    public boolean provenSound() {
        return has(CKSUM) && whole() && StChecksum.valid(sum());
    }
}
