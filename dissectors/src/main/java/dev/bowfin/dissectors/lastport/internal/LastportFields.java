package dev.bowfin.dissectors.lastport.internal;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.field.Labels;

/** Every field of LASTport. One declared at offset 0, MESSAGE_LEN apart, sits where {@link MessageKind} puts it. */
public final class LastportFields {
    public static final FieldSet ALL = new FieldSet("lastport", "DEC LASTport", "LASTport 6");

    // Circuit header
    public static final Field LENGTH = number("lastport.length", "MESSAGE_LEN", 0, 2)
            .clause("LASTport table 6-1")
            .declare("Bytes in the message, which may be more than its fields need");
    public static final Field TYPE = number("lastport.type", "MSG_TYPE", 2, 1)
            .labels(LastportLabels.TYPES)
            .clause("LASTport table 6-1")
            .declare("The kind of message");
    public static final Field FLAGS = number("lastport.flags", "MSG_FLAGS", 3, 1)
            .hex()
            .clause("LASTport table 6-1")
            .declare("Flags of the circuit header");
    public static final Field CHECKSUMMED = bit("lastport.flags.checksum", "Checksummed", 3, 1, 0x01)
            .clause("LASTport table 6-1")
            .declare("The message ends in a checksum");
    public static final Field DST_CIRCUIT = number("lastport.dst_circuit", "DST_CIR_ID", 4, 2)
            .clause("LASTport table 6-1")
            .declare("The receiver's number for the circuit");
    public static final Field SOURCE_NODE = ALL.field(FieldType.MAC, "lastport.source_node", "SOURCE_NODE_ID")
            .at(6, 6)
            .clause("LASTport table 6-1")
            .declare("The sending node, whichever adapter it used");
    public static final Field SET_RATE = bit("lastport.set_rate", "SB", 12, 2, 0x8000)
            .clause("LASTport table 6-1")
            .declare("The receiver is to adopt RATE_VALUE");
    public static final Field RATE = number("lastport.rate", "RATE_VALUE", 12, 2)
            .mask(0x7FFF)
            .clause("LASTport table 6-1")
            .declare("Run messages a second that the sender will take; 0 is no limit");
    public static final Field LAST_RATE = number("lastport.last_rate", "LAST_RATE_VALUE", 14, 2)
            .clause("LASTport table 6-1")
            .declare("Echo of the rate that the receiver last set");

    // Start and Stack
    public static final Field SRC_CIRCUIT = number("lastport.src_circuit", "SRC_CIRC_ID", 16, 2)
            .clause("LASTport table 6-2")
            .declare("The sender's number for the circuit");
    public static final Field CIRCUIT_FLAGS = number("lastport.circuit_flags", "FLAGS", 18, 2)
            .hex()
            .clause("LASTport table 6-3")
            .declare("Features asked for on the circuit");
    public static final Field INTRA_BURST_DELAY = bit(
                    "lastport.circuit_flags.burst_delay", "INTRA_BURST_DELAY", 18, 2, 0x0001)
            .clause("LASTport table 6-3")
            .declare("The receiver is to send one segment at a time");
    public static final Field FORCE_CHECKSUM = bit(
                    "lastport.circuit_flags.force_checksum", "FORCE_CHECKSUMMING", 18, 2, 0x0002)
            .clause("LASTport table 6-3")
            .declare("Both ends are to checksum their messages");
    public static final Field DATAGRAM_SIZE = number("lastport.datagram_size", "LAST_DATAGRAM_SIZE", 20, 2)
            .unit("bytes")
            .clause("LASTport table 6-2")
            .declare("The longest message on the circuit; the Stack may lower it");
    public static final Field VERSION = number("lastport.version", "Protocol version", 22, 1)
            .clause("LASTport tables 6-2, 6-8")
            .declare("PROTOCOL_VER or CUR_VERSION: the version of this message");
    public static final Field ECO = number("lastport.eco", "ECO level", 23, 1)
            .clause("LASTport tables 6-2, 6-8")
            .declare("PROTOCOL_ECO or ECO_LEVEL: the compatible revision of that version");
    public static final Field MAX_ASSOCIATIONS = number("lastport.max_associations", "MAX_SIM_CONNECTS", 24, 2)
            .clause("LASTport table 6-2")
            .declare("The most associations on the circuit; the Stack may lower it");
    public static final Field PRODUCT = number("lastport.product", "PRODUCT_TYPE", 26, 1)
            .labels(LastportLabels.PRODUCTS)
            .clause("LASTport table 6-5")
            .declare("The sender's kind of product, numbered by its company");
    public static final Field COMPANY = number("lastport.company", "COMPANY", 27, 1)
            .labels(LastportLabels.COMPANIES)
            .clause("LASTport table 6-6")
            .declare("Who made the sender");
    public static final Field PROGRESS_TIMER = number("lastport.progress_timer", "PROGRESS_TIMER", 28, 2)
            .unit("s")
            .clause("LASTport table 6-2")
            .declare("The silence after which the circuit is given up; the Stack may lower it");
    public static final Field INCARNATION = number("lastport.incarnation", "SOURCE_NODE_INCARNATION", 30, 2)
            .clause("LASTport tables 6-2, 6-8")
            .declare("A number that changes when the sender restarts");
    public static final Field NODE_NAME_LENGTH = number("lastport.node_name_length", "NODE_NAME_LEN", 0, 1)
            .clause("LASTport tables 6-2, 6-8")
            .declare("How much of the 16-byte name is used");
    public static final Field NODE_NAME = ALL.text("lastport.node_name", "NODE_NAME")
            .at(1, 16)
            .clause("LASTport tables 6-2, 6-8")
            .declare("The sender's name");

    // Stop
    public static final Field STOP_REASON = number("lastport.stop_reason", "CIRCUIT_DISCONNECT_REASON", 16, 2)
            .labels(LastportLabels.STOP_REASONS)
            .clause("LASTport table 6-7")
            .declare("Why the circuit ends; DEC's InfoServer sends one byte of it");
    public static final Field SHORT_STOP_REASON = STOP_REASON.at(16, 1);

    // Advertisement, Solicit Request and Solicit Response
    public static final Field CUR_VERSION = VERSION.at(16);
    public static final Field ECO_LEVEL = ECO.at(17);
    public static final Field LOW_VERSION = number("lastport.low_version", "LOW_VERSION", 18, 1)
            .clause("LASTport table 6-8")
            .declare("The oldest version that the sender speaks");
    public static final Field HIGH_VERSION = number("lastport.high_version", "HIGH_VERSION", 19, 1)
            .clause("LASTport table 6-8")
            .declare("The newest version that the sender speaks");
    public static final Field NODE_FLAGS = number("lastport.node_flags", "FLAGS", 20, 1)
            .hex()
            .clause("LASTport table 6-9")
            .declare("The sender's roles, and path maintenance");
    public static final Field CLIENT = bit("lastport.node_flags.client", "CLIENT_FLAG", 20, 1, 0x01)
            .clause("LASTport table 6-9")
            .declare("The sender can be a client");
    public static final Field SERVER = bit("lastport.node_flags.server", "SERVER_FLAG", 20, 1, 0x02)
            .clause("LASTport table 6-9")
            .declare("The sender can be a server");
    public static final Field PURGE_PATHS = bit("lastport.node_flags.purge", "PURGE_ALL_PATHS_FLAG", 20, 1, 0x04)
            .clause("LASTport table 6-9")
            .declare("Forget every path to the sender but the one that this came by");
    public static final Field REQUEST_SEQUENCE = number("lastport.request_sequence", "REQUEST_SEQUENCE", 38, 4)
            .hex()
            .clause("LASTport table 6-8")
            .declare("Chosen by the requester and echoed in the response");
    public static final Field SERVICE_CLASS = number("lastport.service_class", "SERVICE_CLASS", 42, 2)
            .labels(LastportLabels.SERVICE_CLASSES)
            .clause("LASTport tables 6-8, 6-12")
            .declare("The type of service; 0 is the transport's own path maintenance");
    public static final Field RATING = number("lastport.rating", "SERVICE_RATING", 44, 2)
            .clause("LASTport table 6-8")
            .declare("How good the server says its service is");
    public static final Field NODE_INCARNATION = INCARNATION.at(46);
    public static final Field SERVICE_NAME_LENGTH = number("lastport.service_name_length", "SERVICE_NAME_LEN", 0, 1)
            .clause("LASTport tables 6-8, 6-12, 6-13")
            .declare("Bytes in the service name");
    public static final Field SERVICE_NAME = ALL.text("lastport.service_name", "SERVICE_NAME")
            .clause("LASTport tables 6-8, 6-12, 6-13")
            .declare("The service; DEC's disks leave it empty and use lastport.disk.service_name");
    public static final Field DESCRIPTOR_LENGTH = number("lastport.descriptor_length", "SERVICE_DESCRIPTOR_LEN", 0, 2)
            .clause("LASTport table 6-8")
            .declare("Bytes in the descriptor");
    public static final Field DESCRIPTOR = ALL.bytes("lastport.descriptor", "SERVICE_DESCRIPTOR")
            .clause("LASTport table 6-8")
            .declare("What the application says about the service");
    public static final Field WORK_GROUP = ALL.unsigned("lastport.work_group", "Work group")
            .clause("LASTport table 3-1")
            .declare("The work group that the multicast address stands for");

    // Run header
    public static final Field SUBTYPE = number("lastport.subtype", "MSG_SUBTYPE", 16, 1)
            .labels(LastportLabels.SUBTYPES)
            .clause("LASTport table 6-10")
            .declare("The kind of Run message");
    public static final Field STATUS_FLAGS = number("lastport.status_flags", "STATUS_FLAGS", 17, 1)
            .hex()
            .clause("LASTport table 6-10")
            .declare("Modifiers of the association");
    public static final Field MODE = number("lastport.status_flags.mode", "Mode", 17, 1)
            .mask(0x03)
            .labels(Labels.from(0, "Idempotent"))
            .clause("LASTport table 6-11")
            .declare("Only 0 is defined: the server need not keep its responses");
    public static final Field DST_ASB = number("lastport.dst_asb", "DST_ASB_ID", 18, 2)
            .clause("LASTport table 6-10")
            .declare("The receiver's number for the association; 0 in a Connect Request");
    public static final Field REFERENCE = number("lastport.reference", "APPLICATION_REFERENCE", 20, 4)
            .hex()
            .clause("LASTport table 6-10")
            .declare("Chosen by the client and echoed in the response");

    // Connect Request and Connect Response
    public static final Field SRC_ASB = number("lastport.src_asb", "SRC_ASB_ID", 24, 2)
            .clause("LASTport tables 6-12, 6-13")
            .declare("The sender's number for the association");
    public static final Field CONNECT_CLASS = SERVICE_CLASS.at(26);
    public static final Field SEGMENT_SIZE = number("lastport.segment_size", "SEGMENT_SIZE", 28, 2)
            .unit("bytes")
            .clause("LASTport tables 6-12, 6-13")
            .declare("The data in every segment but the last; the response may lower it");
    public static final Field MAX_SLOTS = number("lastport.max_slots", "MAX_SLOTS", 30, 1)
            .clause("LASTport tables 6-12, 6-13")
            .declare("The most transactions at once; the response may lower it");
    public static final Field GRANTED_SEGMENT_SIZE = SEGMENT_SIZE.at(26);
    public static final Field GRANTED_SLOTS = MAX_SLOTS.at(28);

    // Data Request, Data Response and Resync Response
    public static final Field SLOT = number("lastport.slot", "TRANS_SLOT", 24, 1)
            .clause("LASTport tables 6-14 to 6-16")
            .declare("The transaction slot, from 1");
    public static final Field SEQUENCE = number("lastport.sequence", "SEQUENCE_NUM", 25, 1)
            .clause("LASTport tables 6-14 to 6-16")
            .declare("Counts the tries on the slot, modulo 256");
    public static final Field SEGMENTS = number("lastport.segments", "MAX_SEG_NUM", 26, 1)
            .clause("LASTport tables 6-14, 6-15")
            .declare("How many segments the request or response has");
    public static final Field SEGMENT = number("lastport.segment", "CUR_SEG_NUM", 27, 1)
            .clause("LASTport tables 6-14, 6-15")
            .declare("Which of them this is, from 1");
    public static final Field SHORT_TIMER = number("lastport.short_timer", "CMD_RESPONSE", 28, 1)
            .unit("s")
            .clause("LASTport table 6-14")
            .declare("How long the client waits for a Data Response or Resync Response");
    public static final Field LONG_TIMER = number("lastport.long_timer", "TRANS_RESPONSE", 29, 1)
            .unit("s")
            .clause("LASTport table 6-14")
            .declare("How long the client waits after a Resync Response");
    public static final Field RESERVED = number("lastport.reserved", "Reserved", 28, 2)
            .hex()
            .clause("LASTport table 6-15")
            .declare("Sent as zero and ignored");
    public static final Field DATA_LENGTH = number("lastport.data_length", "Data length", 0, 2)
            .clause("LASTport tables 6-12 to 6-15")
            .declare("Bytes of application data in this message");
    public static final Field DATA = ALL.bytes("lastport.data", "Data")
            .clause("LASTport tables 6-12 to 6-15")
            .declare("Connect data, disconnect data, or one segment of a transaction");
    public static final Field RESYNC_TIMER = number("lastport.resync_timer", "TRANS_TIMER", 26, 1)
            .clause("LASTport table 6-16")
            .declare("In units of 10 ms; its use is not specified");
    public static final Field BITMAP_LENGTH = ALL.field(FieldType.SIGNED, "lastport.bitmap_length", "BITMAP_LEN")
            .at(0, 1)
            .clause("LASTport table 6-16")
            .declare("Bytes in the bitmap");
    public static final Field BITMAP = ALL.bytes("lastport.bitmap", "BITMAP")
            .clause("LASTport table 6-16")
            .declare("Inferred: the segments received, from the lowest bit of the first byte");

    // Disconnect Request and Disconnect Response
    public static final Field DISCONNECT_REASON = number("lastport.disconnect_reason", "DISCONNECT_REASON", 24, 2)
            .labels(LastportLabels.DISCONNECT_REASONS)
            .clause("LASTport tables 6-17, 6-18")
            .declare("Why the association ends");

    // After the fields
    public static final Field SLACK = ALL.bytes("lastport.slack", "Slack")
            .clause("LASTport table 6-1")
            .declare("Bytes that belong to the message but to no field");
    public static final Field CHECKSUM = number("lastport.checksum", "Checksum", 0, 4)
            .hex()
            .clause("LASTport appendix A")
            .declare("The sum of the 32-bit words before it");
    public static final Field CHECKSUM_STATUS = ALL.unsigned("lastport.checksum.status", "Checksum status")
            .labels(Labels.CHECKSUM)
            .clause("LASTport appendix A")
            .declare("Whether the checksum is right");
    public static final Field CHECKSUM_FORM = ALL.unsigned("lastport.checksum.form", "Checksum form")
            .labels(LastportLabels.CHECKSUM_FORMS)
            .clause("LASTport appendix A")
            .declare("Whether MESSAGE_LEN counts the checksum, as DEC's products have it, or not");

    private LastportFields() {}

    static Field.Builder number(String name, String title, int offset, int size) {
        return ALL.unsigned(name, title).at(offset, size).littleEndian();
    }

    private static Field.Builder bit(String name, String title, int offset, int size, int mask) {
        return ALL.flag(name, title).at(offset, size).mask(mask).littleEndian();
    }
}
