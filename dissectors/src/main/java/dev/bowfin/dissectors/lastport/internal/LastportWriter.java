package dev.bowfin.dissectors.lastport.internal;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.NODE_NAME;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.NODE_NAME_LENGTH;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SERVICE_NAME_LENGTH;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SUBTYPE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.TYPE;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;

/** Encodes one message after another in a buffer of its own, and allocates nothing. */
public final class LastportWriter {
    /** The most that rounding and a checksum add to a message (6.3.2.1). */
    public static final int CHECKSUM_ALLOWANCE = 7;

    private static final Bytes NOTHING = new Bytes();

    private final Bytes buffer;
    private final Bytes message = new Bytes();
    private int used;

    /** @param capacity the most bytes that the fields of a message will take */
    public LastportWriter(int capacity) {
        buffer = Bytes.zeros(capacity + CHECKSUM_ALLOWANCE);
    }

    /** The bytes that the fields of a message take, given the sizes of its service name and its data. */
    public static int size(MessageKind kind, int name, int data) {
        return kind.layout().tailAt(NOTHING) + name + data;
    }

    /** Starts a message that has no service name and no data. */
    public LastportWriter begin(MessageKind kind) {
        return begin(kind, NOTHING, NOTHING);
    }

    public LastportWriter begin(MessageKind kind, Bytes data) {
        return begin(kind, NOTHING, data);
    }

    /** Starts a message whose other fields are all zero. */
    public LastportWriter begin(MessageKind kind, Bytes serviceName, Bytes data) {
        Layout layout = kind.layout();
        buffer.clear(0, layout.fixedEnd());
        set(TYPE, kind.type());
        if (kind.isRun()) {
            set(SUBTYPE, kind.subtype());
        }
        if (layout.named()) {
            SERVICE_NAME_LENGTH.write(buffer, layout.fixedEnd(), serviceName.length());
            buffer.put(layout.fixedEnd() + 1, serviceName);
        }
        used = layout.tailAt(buffer);
        Field tailLength = layout.tailLength();
        if (tailLength != null) {
            tailLength.write(buffer, layout.tailLengthAt(buffer), data.length());
            buffer.put(used, data);
            used += data.length();
        }
        return this;
    }

    /** Takes up a message that {@link #draft} gave. */
    public LastportWriter resume(Bytes draft) {
        buffer.put(0, draft);
        used = draft.length();
        return this;
    }

    public LastportWriter set(Field field, long value) {
        field.write(buffer, value);
        return this;
    }

    public LastportWriter set(Field flag, boolean value) {
        flag.write(buffer, value);
        return this;
    }

    /** Sets the name, of up to 16 bytes, in a Start, a Stack or a solicitation message. */
    public LastportWriter nodeName(MessageKind kind, Bytes name) {
        int at = kind.layout().nodeNameAt();
        NODE_NAME_LENGTH.write(buffer, at, name.length());
        buffer.put(NODE_NAME.position(buffer, at), name);
        return this;
    }

    /** The fields written so far; valid until the next message is begun. */
    public Bytes draft() {
        return message.wrap(buffer, 0, used);
    }

    /** The message as it goes on the wire; valid until the next is begun. It may be changed and finished again. */
    public Bytes finish(ChecksumForm form) {
        message.wrap(buffer, 0, form.wireLength(used));
        form.frame(message, used);
        form.sign(message);
        return message;
    }
}
