package dev.bowfin.dissectors.st.internal;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.Labels;
import java.util.List;

/** The Schedule Header of figure 12, then the parameters that tables 4 to 8 put in its fields. */
public final class StFields {
    public static final int HEADER_LENGTH = 40;
    public static final int OPTIONAL_PAYLOAD_LENGTH = 32;

    /** The reserved value of B_num, B_seq and the sequence identifiers. */
    public static final long NONE = 0xFFFFFFFFL;

    /** The Slots value of an end that does no Slot accounting. */
    public static final int NO_SLOT_ACCOUNTING = 0xFFFF;

    public static final FieldSet ALL = new FieldSet("st", "Scheduled Transfer Protocol", "ST 8");

    private static final Labels NO_BLOCK = Labels.NONE.and(NONE, "None");

    public static final Field FILL = ALL.bytes("st.fill", "Fill")
            .at(0, 8)
            .clause("ST A.4.2")
            .declare("Eight zero bytes that precede the header in a DIX Ethernet frame");
    public static final Field OP = ALL.unsigned("st.op", "Op")
            .at(0, 2)
            .mask(0xF800)
            .hex()
            .labels(opCodes())
            .clause("ST 8.1, table 2")
            .declare("The operation code");
    public static final Field FLAGS = ALL.unsigned("st.flags", "Flags")
            .at(0, 2)
            .mask(0x07FF)
            .hex()
            .clause("ST 8.2")
            .declare("All eleven flag bits");
    public static final Field FUNCTION = ALL.unsigned("st.flags.function", "Function")
            .at(0, 2)
            .mask(0x0700)
            .labels(Labels.from(0, "Get", "Increment", "Decrement", "Clear").and(7, "Complete"))
            .clause("ST 8.2")
            .declare("F: which of Get, the three FetchOps and FetchOp_Complete this is");
    public static final Field LITTLE_ENDIAN = flag(
            "st.flags.little_endian",
            "Little-endian ULP",
            0x0400,
            "F in connection set-up: the issuer's upper layer is little-endian");
    public static final Field MEMORY = ALL.unsigned("st.flags.memory", "Persistent memory")
            .at(0, 2)
            .mask(0x0300)
            .labels(Labels.from(0, "Unsupported", "Put and Get")
                    .and(3, "Put, Get and FetchOp")
                    .alias(0, "none")
                    .alias(1, "PutGet")
                    .alias(3, "FetchOp"))
            .clause("ST 8.2")
            .declare("F in connection set-up: which persistent memory operations the issuer supports");
    public static final Field SILENT = flag(
            "st.flags.silent",
            "Silent",
            0x0080,
            "T: the header is not passed up and uses no Slot, unless Send_State is set");
    public static final Field INTERRUPT =
            flag("st.flags.interrupt", "Interrupt", 0x0040, "I: the receiver's upper layer is to get a signal");
    public static final Field SEND_STATE =
            flag("st.flags.send_state", "Send_State", 0x0020, "S: asks for a Request_State_Response");
    public static final Field OUT_OF_ORDER = flag(
            "st.flags.out_of_order", "Out_of_Order", 0x0010, "O: the issuer can send and receive Blocks in any order");
    public static final Field LAST = flag("st.flags.last", "Last", 0x0008, "L: the last STU of its Block");
    public static final Field REJECT = flag("st.flags.reject", "Reject", 0x0004, "R: the request is refused");
    public static final Field CHANNEL = ALL.unsigned("st.flags.channel", "Data Channel")
            .at(0, 2)
            .mask(0x0003)
            .clause("ST 8.2")
            .declare("D: the Data Channel, from 1 to 3");
    public static final Field PARAM = ALL.unsigned("st.param", "Param")
            .at(2, 2)
            .declare("Slots, CTS_req, Blocksize, STU_num or the length of a Get");
    public static final Field D_PORT = ALL.unsigned("st.d_port", "D_Port")
            .at(4, 2)
            .clause("ST 5.2.1")
            .declare("The receiver's Port; in Request_Connection, a well-known Port");
    public static final Field S_PORT =
            ALL.unsigned("st.s_port", "S_Port").at(6, 2).clause("ST 5.2.1").declare("The sender's Port");
    public static final Field PORT =
            ALL.unsigned("st.port", "Port").at(4, 2).clause("ST 5.2.1").declare("Either of the two Ports");
    public static final Field D_KEY =
            ALL.unsigned("st.d_key", "D_Key").at(8, 4).hex().clause("ST 5.2.2").declare("The receiver's Key");
    public static final Field CKSUM = ALL.unsigned("st.cksum", "Cksum")
            .at(12, 2)
            .hex()
            .clause("ST 8.3")
            .declare("The checksum of this Control operation or of the segment that this Data ends; 0 for none");
    public static final Field CKSUM_STATUS = ALL.unsigned("st.cksum.status", "Checksum status")
            .labels(Labels.CHECKSUM)
            .clause("ST 8.3.3")
            .declare("What this operation alone shows; st.segment.status covers a segment of several operations");
    public static final Field B_ID =
            ALL.unsigned("st.b_id", "B_id").at(14, 2).declare("Mx, Max_Block or the EtherType");
    public static final Field BUFX = ALL.unsigned("st.bufx", "Bufx")
            .at(16, 4)
            .clause("ST 6.2.8")
            .declare("A Buffer Index; Bufsize in connection set-up");
    public static final Field OFFSET = ALL.unsigned("st.offset", "Offset")
            .at(20, 4)
            .clause("ST 6.2.8")
            .declare("The position within that buffer; also the sender's Key, or B_seq");
    public static final Field SYNC = ALL.unsigned("st.sync", "Sync")
            .at(24, 4)
            .clause("ST 6.2.9")
            .declare("A value for the answer to echo; also Max_STU, F_Offset, I-Bufx or the upper half of T_len");
    public static final Field B_NUM = ALL.unsigned("st.b_num", "B_num")
            .at(28, 4)
            .labels(NO_BLOCK)
            .clause("ST 6.2.4")
            .declare("The Block number; also I-Offset or the lower half of T_len");
    public static final Field D_ID = ALL.unsigned("st.d_id", "D_id")
            .at(32, 4)
            .labels(NO_BLOCK)
            .clause("ST 6.2.1")
            .declare("The sequence identifier that the receiver chose");
    public static final Field S_ID = ALL.unsigned("st.s_id", "S_id")
            .at(36, 4)
            .labels(NO_BLOCK)
            .clause("ST 6.2.1")
            .declare("The sequence identifier that the sender chose; Opaque data in a Write or Put");

    public static final Field SLOTS = ALL.unsigned("st.slots", "Slots")
            .at(2, 2)
            .labels(Labels.NONE.and(NO_SLOT_ACCOUNTING, "No accounting"))
            .clause("ST 5.2.5")
            .declare("How many more Schedule Headers the sender has room for");
    public static final Field ETHER_TYPE = ALL.unsigned("st.ethertype", "EtherType")
            .at(14, 2)
            .hex()
            .labels(Labels.from(0, "None").and(0x0800, "IPv4").and(0x8180, "HIPPI-FP"))
            .clause("ST 5.2.6")
            .declare("The protocol that the Virtual Connection will carry");
    public static final Field BUFSIZE = size("st.bufsize", "Bufsize", "ST 5.2.3")
            .at(16, 4)
            .declare("The size of the sender's receive buffers, as a power of two");
    public static final Field S_KEY = ALL.unsigned("st.s_key", "Sender's Key")
            .at(20, 4)
            .hex()
            .clause("ST 5.2.2")
            .declare("The I-Key or R-Key of the sender, in set-up and teardown");
    public static final Field MAX_STU = size("st.max_stu", "Max_STU", "ST 5.2.4")
            .at(24, 4)
            .declare("The largest STU that the sender will receive, as a power of two");
    public static final Field T_LEN = ALL.unsigned("st.t_len", "T_len")
            .at(24, 8)
            .unit("bytes")
            .clause("ST 6.2.3")
            .declare("The length of a Transfer (0 if unlimited), persistent memory region or Get");

    /** T_len where a Get has it. */
    public static final Field GET_LEN = T_LEN.at(2, 2);

    public static final Field CTS_REQ = ALL.unsigned("st.cts_req", "CTS_req")
            .at(2, 2)
            .unit("Blocks")
            .clause("ST 6.2.11")
            .declare("How many Blocks the data Source would like exposed at once; 0 for any number");
    public static final Field MAX_BLOCK = size("st.max_block", "Max_Block", "ST 6.2.5")
            .at(14, 2)
            .declare("The largest Block that the data Source will send, as a power of two");
    public static final Field BLOCKSIZE = size("st.blocksize", "Blocksize", "ST 6.2.6")
            .at(2, 2)
            .declare("The size of the Transfer's Blocks, as a power of two");
    public static final Field MX = ALL.unsigned("st.mx", "Mx")
            .at(14, 2)
            .clause("ST 6.2.2")
            .declare("The Memory Index that the data Destination chose");
    public static final Field F_OFFSET = ALL.unsigned("st.f_offset", "F_Offset")
            .at(24, 4)
            .clause("ST 6.2.8")
            .declare("The Offset of the Transfer's first Block");
    public static final Field STU_NUM = ALL.unsigned("st.stu_num", "STU_num")
            .at(2, 2)
            .clause("ST 6.2.7")
            .declare("The number of this STU within its Block, from 0");
    public static final Field OPAQUE = ALL.unsigned("st.opaque", "Opaque data")
            .at(36, 4)
            .hex()
            .clause("ST 6.2.10")
            .declare("Four bytes from one upper layer to the other; the R-id in answer to a Get or FetchOp");
    public static final Field B_SEQ = ALL.unsigned("st.b_seq", "B_seq")
            .at(20, 4)
            .labels(NO_BLOCK)
            .clause("ST 6.2.4")
            .declare("The highest Block up to which all have been received correctly");
    public static final Field I_BUFX = ALL.unsigned("st.i_bufx", "I-Bufx")
            .at(24, 4)
            .clause("ST 6.1.4.3")
            .declare("The Initiator's buffer that is to receive the answer to a Get or FetchOp");
    public static final Field I_OFFSET = ALL.unsigned("st.i_offset", "I-Offset")
            .at(28, 4)
            .clause("ST 6.1.4.3")
            .declare("The position within that buffer");
    public static final Field G_ID =
            ALL.unsigned("st.g_id", "G-id").at(36, 4).clause("ST 6.2.1").declare("The identifier of a Get");
    public static final Field F_ID =
            ALL.unsigned("st.f_id", "F-id").at(36, 4).clause("ST 6.2.1").declare("The identifier of a FetchOp");

    public static final Field PAYLOAD = ALL.bytes("st.payload", "Optional payload")
            .clause("ST 4.2")
            .declare("The 32 bytes that may follow a Control operation");
    public static final Field STU =
            ALL.bytes("st.data", "STU").clause("ST 6.2.7").declare("The payload of a Data operation");
    public static final Field STU_LEN = ALL.unsigned("st.stu_len", "STU length")
            .unit("bytes")
            .clause("ST 6.2.7")
            .declare("How many payload bytes a Data operation has");

    /** The header fields after Op and Flags, in wire order. */
    public static final List<Field> HEADER =
            List.of(PARAM, D_PORT, S_PORT, D_KEY, CKSUM, B_ID, BUFX, OFFSET, SYNC, B_NUM, D_ID, S_ID);

    /** The one-bit flags in wire order; {@link #FLAG_LETTERS} has their letters. */
    static final List<Field> FLAG_BITS = List.of(SILENT, INTERRUPT, SEND_STATE, OUT_OF_ORDER, LAST, REJECT);

    static final String FLAG_LETTERS = "TISOLR";

    private StFields() {}

    private static Field flag(String name, String title, int mask, String description) {
        return ALL.flag(name, title).at(0, 2).mask(mask).clause("ST 8.2").declare(description);
    }

    private static Field.Builder size(String name, String title, String clause) {
        return ALL.unsigned(name, title).exponent().unit("bytes").clause(clause);
    }

    private static Labels opCodes() {
        Labels labels = Labels.NONE;
        for (Operation operation : Operation.DEFINED) {
            int code = operation.code();
            labels = labels.and(code, code == Operation.GET.code() ? "Get or FetchOp" : operation.title())
                    .alias(code, operation.title())
                    .alias(code, operation.abbreviation());
        }
        return labels;
    }
}
