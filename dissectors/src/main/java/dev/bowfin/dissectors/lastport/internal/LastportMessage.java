package dev.bowfin.dissectors.lastport.internal;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.CHECKSUMMED;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DST_ASB;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.LAST_RATE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.LENGTH;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.NODE_NAME;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.REFERENCE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SEGMENT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SEGMENTS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SEQUENCE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SHORT_STOP_REASON;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SLOT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SOURCE_NODE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.STOP_REASON;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SUBTYPE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.TYPE;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import org.jspecify.annotations.Nullable;

/** A movable view of one message, for engines and observers. Only the methods that give text allocate. */
public final class LastportMessage {
    public static final int ETHER_TYPE = 0x8041;
    public static final int PROTOCOL_VERSION = 3;
    public static final int PROTOCOL_ECO = 1;
    public static final int MAX_WORK_GROUP = 1023;

    private static final long GROUP_PREFIX = 0x09002B04L;
    private static final int SHORT_STOP = 17;

    private final Bytes tail = new Bytes();
    private Bytes bytes = new Bytes();
    private MessageKind kind = MessageKind.LOOP;

    // An observer asks for these many times a frame, so they are read once. Those that a message lacks are 0.
    private int used;
    private int lastRate;
    private int dstAsb;
    private int reference;
    private int slot;
    private int sequence;
    private int segments;
    private int segment;

    /** The multicast address of a work group (table 3-1). */
    public static long groupAddress(int workGroup) {
        return GROUP_PREFIX << 16 | (workGroup & 0xFF) << 8 | workGroup >>> 8;
    }

    /** The work group of a MAC address; -1 if it is not one of LASTport's. */
    public static int workGroup(long address) {
        return address >>> 16 == GROUP_PREFIX ? (int) ((address & 0xFF) << 8 | (address >>> 8 & 0xFF)) : -1;
    }

    /** What is wrong with the layout, as far as the captured bytes show; null if nothing is. */
    static @Nullable String fault(Bytes message, int wireLength) {
        if (wireLength < MessageKind.CIRCUIT_HEADER) {
            return "Too short for the circuit header: " + wireLength + " of 16 bytes";
        }
        if (!TYPE.fits(message, 0)) {
            return null;
        }
        int length = LENGTH.readInt(message);
        if (length > wireLength) {
            return "MESSAGE_LEN is " + length + ", but only " + wireLength + " bytes were sent";
        }
        boolean run = TYPE.read(message) == 0;
        if (length < (run ? MessageKind.RUN_HEADER : MessageKind.CIRCUIT_HEADER)) {
            return "MESSAGE_LEN is " + length + ", less than the " + (run ? "24-byte Run" : "16-byte circuit")
                    + " header";
        }
        MessageKind kind = MessageKind.of(message);
        if (kind != null) {
            return bodyFault(message, kind, length);
        }
        if (!run) {
            return "MSG_TYPE " + TYPE.read(message) + " is not defined";
        }
        return SUBTYPE.fits(message, 0) ? "MSG_SUBTYPE " + SUBTYPE.read(message) + " is not defined" : null;
    }

    /** How many bytes the fields take. */
    static int used(Bytes message, MessageKind kind) {
        Layout layout = kind.layout();
        if (kind == MessageKind.STOP) {
            return LENGTH.read(message) == SHORT_STOP ? SHORT_STOP : layout.fixedEnd();
        }
        return hasTail(message, kind) ? layout.tailAt(message) + layout.tailSize(message) : layout.fixedEnd();
    }

    /** False also for a Disconnect that ends where its table ends. */
    static boolean hasTail(Bytes message, MessageKind kind) {
        Layout layout = kind.layout();
        return layout.tail() != null && (!kind.isDisconnect() || LENGTH.read(message) >= layout.tailAt(message));
    }

    static Field stopReasonField(Bytes message) {
        return LENGTH.read(message) == SHORT_STOP ? SHORT_STOP_REASON : STOP_REASON;
    }

    private static @Nullable String bodyFault(Bytes message, MessageKind kind, int length) {
        Layout layout = kind.layout();
        if (layout.tailSize(message) < 0) {
            return "BITMAP_LEN is negative";
        }
        int used = used(message, kind);
        if (used > length) {
            return "The fields need " + used + " bytes, but MESSAGE_LEN is " + length;
        }
        int at = layout.nodeNameAt();
        if (at > 0 && message.has(at, 1) && message.u8(at) > NODE_NAME.size()) {
            return "NODE_NAME_LEN is " + message.u8(at) + ", more than 16";
        }
        return null;
    }

    /** Moves to a message that was received whole, link padding and all. False if it is malformed. */
    public boolean wrap(Bytes message) {
        return fault(message, message.length()) == null && wrapSound(message);
    }

    /**
     * Moves to a message that is known to be sound, but that a capture may have cut short. False if the cut comes
     * before its data.
     */
    public boolean wrapSound(Bytes message) {
        MessageKind found = MessageKind.of(message);
        if (found == null) {
            return false;
        }
        bytes = message;
        kind = found;
        used = used(message, found);
        int tailAt = hasTail(message, found) ? found.layout().tailAt(message) : used;
        if (tailAt > message.length()) {
            return false;
        }
        tail.wrap(message, tailAt, Math.min(used, message.length()) - tailAt);
        boolean data = found == MessageKind.DATA_REQUEST || found == MessageKind.DATA_RESPONSE;
        boolean onSlot = data || found == MessageKind.RESYNC_RESPONSE;
        lastRate = get(LAST_RATE);
        dstAsb = found.isRun() ? get(DST_ASB) : 0;
        reference = found.isRun() ? get(REFERENCE) : 0;
        slot = onSlot ? get(SLOT) : 0;
        sequence = onSlot ? get(SEQUENCE) : 0;
        segments = data ? get(SEGMENTS) : 0;
        segment = data ? get(SEGMENT) : 0;
        return true;
    }

    public MessageKind kind() {
        return kind;
    }

    public Bytes bytes() {
        return bytes;
    }

    /** A fixed field that this kind of message has. */
    public int get(Field field) {
        return field.readInt(bytes);
    }

    public boolean is(Field flag) {
        return flag.isSet(bytes);
    }

    public int lastRate() {
        return lastRate;
    }

    public int dstAsb() {
        return dstAsb;
    }

    public int reference() {
        return reference;
    }

    public int slot() {
        return slot;
    }

    public int sequence() {
        return sequence;
    }

    public int segments() {
        return segments;
    }

    public int segment() {
        return segment;
    }

    public long sourceNode() {
        return SOURCE_NODE.read(bytes);
    }

    public int stopReason() {
        return get(stopReasonField(bytes));
    }

    public String nodeName() {
        int at = kind.layout().nodeNameAt();
        return bytes.latin1(at + 1, bytes.u8(at));
    }

    public String serviceName() {
        return bytes.latin1(kind.layout().fixedEnd() + 1, kind.layout().nameSize(bytes));
    }

    /** As much of the data, descriptor or bitmap as was captured. */
    public Bytes data() {
        return tail;
    }

    /** Where {@link #data} starts in the message. */
    public int dataAt() {
        return tail.offset() - bytes.offset();
    }

    /** The size of the data as it was sent. */
    public int dataLength() {
        return used - dataAt();
    }

    /** Verifies the checksum of a message that was captured whole. */
    public ChecksumForm checksum() {
        return is(CHECKSUMMED) ? ChecksumForm.of(bytes, used) : ChecksumForm.NONE;
    }
}
