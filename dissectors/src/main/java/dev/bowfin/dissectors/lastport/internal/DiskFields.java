package dev.bowfin.dissectors.lastport.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.field.Labels;

/**
 * What is known of LASTport/Disk. Its specification was not to hand: the meanings are inferred from the traffic of
 * DEC's InfoServer. Offsets count from the start of the descriptor or data. The fields of reads and writes need their association, so the observer adds them.
 */
public final class DiskFields {
    public static final int SERVICE_CLASS = 1;

    /** LASTport's fields; naming them through this class makes sure that these are among them. */
    static final FieldSet WITH_LASTPORT = LastportFields.ALL;

    public static final String CLAUSE = "LASTport/Disk, inferred";
    private static final int SIGNATURE = 0x03010301;
    private static final int SOLICIT = 8;
    private static final int SOLICIT_RESPONSE = 9;
    private static final int CONNECT = 10;
    private static final int CONNECT_RESPONSE = 11;

    private static final Field DISK = WITH_LASTPORT
            .group("lastport.disk", "LASTport/Disk (inferred)")
            .clause(CLAUSE)
            .declare("The virtual disk service; the meaning of every field in it is inferred");
    private static final Field CONNECT_TYPE = number("lastport.disk.type", "Type", 6, 1)
            .labels(Labels.from(SOLICIT, "Solicit", "Solicit response", "Connect", "Connect response"))
            .declare("Inferred: the kind of disk message");
    private static final Field NAME_SPACE = number("lastport.disk.name_space", "Name space", 8, 2)
            .labels(Labels.from(3, "ODS-2"))
            .declare("Inferred: the kind of file system");
    private static final Field SERVER_NODE = WITH_LASTPORT
            .field(FieldType.MAC, "lastport.disk.server_node", "Server node")
            .at(14, 6)
            .clause(CLAUSE)
            .declare("Inferred: the node that offers the disk");
    private static final Field CONNECT_STATUS = number("lastport.disk.connect_status", "Status", 10, 2)
            .labels(Labels.from(1, "Accepted").and(0xFFFF, "Refused"))
            .declare("Inferred: the outcome of a connect");
    private static final Field BLOCK_SIZE = number("lastport.disk.block_size", "Block size", 0, 4)
            .unit("bytes")
            .declare("Inferred: the size of a block");
    private static final Field BLOCKS =
            number("lastport.disk.blocks", "Blocks", 4, 4).declare("Inferred: the size of the disk in blocks");
    private static final Field RATING = number("lastport.disk.rating", "Rating", 52, 2)
            .declare("Inferred: how good the server says its service is");
    private static final Field[] STRINGS = {
        text("lastport.disk.service_name", "Service name", "Inferred: the name of the disk"),
        text("lastport.disk.server_name", "Server name", "Inferred: the name of its server"),
        text("lastport.disk.device", "Device", "Inferred: the device that holds it"),
        text("lastport.disk.device_type", "Device type", "Inferred: the model of that device")
    };

    private DiskFields() {}

    /** The disk that a descriptor or connect data names; empty if it names none. */
    public static String serviceName(Bytes data) {
        int at = stringsAt(connectType(data, 0, data.length()));
        return at > 0 && data.has(at, 1) && data.has(at + 1, data.u8(at)) ? data.latin1(at + 1, data.u8(at)) : "";
    }

    /** The rating in a Solicit Response's descriptor; 0 if it has none. */
    public static int rating(Bytes data) {
        return connectType(data, 0, data.length()) == SOLICIT_RESPONSE && RATING.fits(data, 0)
                ? RATING.readInt(data)
                : 0;
    }

    /** Describes a descriptor, or connect or disconnect data, if it is LASTport/Disk's. */
    static void describe(Bytes message, int at, int size, FieldSink out) {
        int type = connectType(message, at, size);
        if (type == 0) {
            return;
        }
        int end = at + size;
        out.add(DISK, at, size);
        out.open();
        add(CONNECT_TYPE, at, end, out);
        add(NAME_SPACE, at, end, out);
        if (type == SOLICIT_RESPONSE) {
            add(SERVER_NODE, at, end, out);
            add(BLOCK_SIZE, at + 20, end, out);
            add(BLOCKS, at + 20, end, out);
            add(RATING, at, end, out);
        } else if (type == CONNECT_RESPONSE) {
            add(CONNECT_STATUS, at, end, out);
            add(BLOCK_SIZE, at + 12, end, out);
            add(BLOCKS, at + 12, end, out);
        }
        int next = at + stringsAt(type);
        int strings = type == SOLICIT || type == CONNECT ? 1 : STRINGS.length;
        for (int i = 0; i < strings && next < end && next + message.u8(next) < end; i++) {
            if (message.u8(next) > 0) {
                out.add(STRINGS[i], next + 1, message.u8(next));
            }
            next += 1 + message.u8(next);
        }
        out.close();
    }

    /** Whether a message may hold such data. One that gives no service class is told by its signature alone. */
    static boolean mayBeIn(MessageKind kind, Bytes message) {
        if (kind.isSolicitation() || kind == MessageKind.CONNECT_REQUEST) {
            return (kind.isSolicitation() ? LastportFields.SERVICE_CLASS : LastportFields.CONNECT_CLASS).read(message)
                    == SERVICE_CLASS;
        }
        return kind == MessageKind.CONNECT_RESPONSE || kind == MessageKind.DISCONNECT_RESPONSE;
    }

    /** 0 unless the data starts with the versions that DEC's disks send. */
    private static int connectType(Bytes message, int at, int size) {
        if (size <= CONNECT_TYPE.offset() || message.s32(at) != SIGNATURE) {
            return 0;
        }
        int type = (int) CONNECT_TYPE.read(message, at);
        return type >= SOLICIT && type <= CONNECT_RESPONSE ? type : 0;
    }

    private static int stringsAt(int type) {
        return switch (type) {
            case SOLICIT -> 16;
            case SOLICIT_RESPONSE -> 54;
            case CONNECT -> 32;
            case CONNECT_RESPONSE -> 44;
            default -> 0;
        };
    }

    private static void add(Field field, int base, int end, FieldSink out) {
        if (base + field.offset() + field.size() <= end) {
            out.add(field, base);
        }
    }

    private static Field.Builder number(String name, String title, int offset, int size) {
        return LastportFields.number(name, title, offset, size).clause(CLAUSE);
    }

    private static Field text(String name, String title, String description) {
        return WITH_LASTPORT.text(name, title).clause(CLAUSE).declare(description);
    }
}
