package dev.bowfin.stacks.st.internal;

import dev.bowfin.stacks.internal.FindingList;
import dev.bowfin.stacks.observe.FindingType;
import java.util.List;

/** What the ST observer can find. Those that table 10 has come first, then the rest, then the aliasing audit's. */
public final class StFindings {
    private static final FindingList LIST = new FindingList("st", "ST");

    public static final FindingType BAD_CKSUM = LIST.error(
            "cksum",
            "10.4",
            "Cksum_Error: the checksum of a Control operation or of a segment is wrong, and the receiver discards what it covers. The sender is named, in a warning, if none of its checksums is right.");
    public static final FindingType ILLEGAL_BLOCKSIZE = LIST.error(
            "illegal_blocksize",
            "10.7.6",
            "Illegal_Blocksize_Error: Blocksize or Max_Block is outside 8 to 48, or Blocksize or F_Offset changes within a Transfer (aliasing rule 3).");
    public static final FindingType ILLEGAL_BUFSIZE = LIST.error(
            "illegal_bufsize",
            "10.6.4",
            "Illegal_Bufsize_Error: Bufsize is outside 8 to 32, or Max_STU outside 8 to Bufsize (aliasing rule 3). A Bufsize of 33 to 63, which 10.6.4 still allows, is a warning.");
    public static final FindingType ILLEGAL_STU_SIZE = LIST.error(
            "illegal_stu_size",
            "10.6.5",
            "Illegal_STU_Size_Error: an STU is larger than its receiver's Max_STU, or than its Data Channel or its carrier (annex A) allows.");
    public static final FindingType IMPROPER_FLAG = LIST.error(
            "improper_flag_use",
            "10.7.7",
            "Improper_Flag_Use_Error: a flag is set that the operation does not define. The receiver ignores the flag.");
    public static final FindingType INVALID_D_ID = LIST.error(
            "invalid_d_id",
            "10.7.1",
            "Invalid_D-id_Error: D_id is no identifier that the receiver gave out or ever uses (aliasing rule 13). It is an error if S_id or the memory that is aimed at shows which sequence was meant, and otherwise a warning.");
    public static final FindingType INVALID_KEY = LIST.error(
            "invalid_key",
            "10.6.1",
            "Invalid_Key_Error: the Ports are those of a Virtual Connection, but a Key is not, and the other end shows no second connection on those Ports (aliasing rule 13).");
    public static final FindingType INVALID_MX = LIST.error(
            "invalid_mx",
            "10.7.2",
            "Invalid_Mx_Error: Data does not echo the Memory Index that its Block or region was given.");
    public static final FindingType INVALID_PORT = LIST.error(
            "invalid_port",
            "10.6.1",
            "Invalid_Port_Error: the Key is that of an open Virtual Connection, but a Port is not (aliasing rule 13).");
    public static final FindingType MAX_RETRY = LIST.warning(
            "max_retry",
            "10.1",
            "Max_Retry_Occurance: an operation was repeated and never answered. The peer is gone, or discards it, and is named after three tries.");
    public static final FindingType OP_TIMEOUT = LIST.note(
            "op_timeout",
            "10.1",
            "Op_timeout_Occurance: an operation was sent again after a wait, so it or its answer was lost.");
    public static final FindingType OUT_OF_ORDER_B_NUM = LIST.warning(
            "out_of_order_b_num",
            "10.7.5",
            "Out_Of_Order_B_num: a Block does not follow the one before, and the ends did not both declare Out_of_Order. If loss caused it, the Block cannot be sent again.");
    public static final FindingType OUT_OF_ORDER_STU = LIST.note(
            "out_of_order_stu",
            "10.7.4",
            "Out_Of_Order_STU_Error: an STU does not follow the one before it in its Block. Loss or reordering is the usual cause.");
    public static final FindingType OUT_OF_RANGE_B_NUM = LIST.error(
            "out_of_range_b_num",
            "10.7.4",
            "Out_Of_Range_B_num_Error: B_num or B_seq names a Block that the Transfer does not have, or Data comes for one that was not exposed (aliasing rule 13).");
    public static final FindingType OUT_OF_RANGE_BUFX = LIST.error(
            "out_of_range_bufx",
            "10.7.4",
            "Out_Of_Range_Bufx_Error: Data, Get or FetchOp reaches outside its Block or region, or an STU crosses a buffer boundary.");
    public static final FindingType OVERSIZED_OFFSET = LIST.error(
            "oversized_offset",
            "10.7.4",
            "Oversized_Offset_Error: an Offset lies outside a buffer of the size that was declared.");
    public static final FindingType SLOTS_EXCEEDED = LIST.warning(
            "slots_exceeded",
            "10.6.2",
            "Slots_Exceeded_Error: an end sent more operations than it had been told there are Slots for. A tap cannot see whether some had become free.");
    public static final FindingType UNDEFINED_OPCODE = LIST.error(
            "undefined_opcode",
            "10.5.1",
            "Undefined_Opcode_Error: the Op code is reserved in Rev 1.5. It may belong to another revision.");
    public static final FindingType UNEXPECTED_OPCODE = LIST.error(
            "unexpected_opcode",
            "10.5.2",
            "Unexpected_Opcode_Error: an operation has no place in the sequence that it names, or comes from the wrong end.");
    public static final FindingType UNKNOWN_ETHER_TYPE = LIST.warning(
            "unknown_ethertype",
            "10.6.3",
            "Unknown_EtherType_Error, most likely: a Request_Connection that named an EtherType was rejected.");

    public static final FindingType ILLEGAL_LENGTH = LIST.error(
            "illegal_length",
            "4.2",
            "An operation is shorter than a Schedule Header, or a Control operation has neither 40 nor 72 bytes.");
    public static final FindingType BAD_CHANNEL =
            LIST.error("bad_channel", "10.7.3", "A request names Data Channel 0, which is reserved.");
    public static final FindingType BAD_FETCH_OP = LIST.error(
            "bad_fetchop",
            "6.1.4.4",
            "A FetchOp has a reserved function or an Offset that is no multiple of 8, is answered in more than one operation, or returns another value when it is repeated.");
    public static final FindingType MISSING_CKSUM = LIST.error(
            "missing_cksum",
            "8.3.2",
            "An end that sends checksums left a Control operation, or the last Data operation of a Block, without one.");
    public static final FindingType SHORT_BLOCK = LIST.error(
            "short_block",
            "6.2.6",
            "Last is set before the end of a Block whose length is fixed, or of a Block that is not its Transfer's last.");
    public static final FindingType WRONG_T_LEN =
            LIST.error("wrong_t_len", "6.1.3", "The Request_To_Send of a Read does not echo its T_len.");
    public static final FindingType RESERVED_ID =
            LIST.error("reserved_id", "6.2.1", "A Transfer or region is given the reserved identifier 0xFFFFFFFF.");
    public static final FindingType WRONG_ID = LIST.error(
            "wrong_id",
            "6.2.1",
            "An end changes its own identifier of a Transfer or region, or an answer does not echo the identifier that it should.");
    public static final FindingType WRONG_SYNC = LIST.error(
            "wrong_sync",
            "6.2.9",
            "A Request_State_Response or FetchOp_Complete does not echo the Sync of the operation that it answers.");
    public static final FindingType WRONG_CHANNEL = LIST.error(
            "wrong_channel",
            "8.2",
            "An operation does not echo the Data Channel that the request assigned. It is reported once for each sequence.");
    public static final FindingType WRONG_STATE = LIST.error(
            "wrong_state",
            "6.2.4",
            "B_seq and B_num of a Request_State_Response contradict each other, the request, or what their sender has said before.");
    public static final FindingType WRONG_F_OFFSET = LIST.error(
            "wrong_f_offset", "6.2.8", "F_Offset is not the Offset at which the Transfer's first Block is exposed.");
    public static final FindingType WRONG_LAST = LIST.error(
            "wrong_last", "6.2.7", "A Block's last STU lacks Last, or a further STU follows the one that has it.");
    public static final FindingType STU_NOT_ADJACENT =
            LIST.error("stu_not_adjacent", "6.2.8", "An STU does not start where the one before it ends.");
    public static final FindingType BLOCK_ORDER = LIST.error(
            "block_order",
            "6.2.4",
            "Blocks are exposed out of order, or asked for again, although the ends did not both declare Out_of_Order.");
    public static final FindingType CHANGED_TERMS = LIST.error(
            "changed_terms",
            "5.1.1",
            "A repeated Connection_Answer or Memory_Region_Available changes what the first one laid down.");
    public static final FindingType NOT_REJECTED = LIST.error(
            "not_rejected",
            "7.3",
            "An end goes along with something that it has to refuse: an illegal Bufsize, a Get or FetchOp with bad parameters, or a service that it did not declare.");
    public static final FindingType AFTER_END = LIST.error(
            "after_end",
            "6.1.1.4",
            "An end goes on with a Transfer or region after it has acknowledged End. After its own End or a rejection, or within a second, it is a warning.");
    public static final FindingType AFTER_TEARDOWN = LIST.error(
            "after_teardown",
            "5.1.2",
            "An end goes on with a Virtual Connection that was rejected, or after its Disconnect_Answer or Disconnect_Complete. Within a second of those it is a warning.");
    public static final FindingType BAD_FRAMING = LIST.error(
            "bad_framing",
            "A.2, A.4.2",
            "An end does not frame its operations as annex A asks: without fill on an emulated DIX Ethernet, or with a D1_Area or D2_Offset on HIPPI-FP.");
    public static final FindingType UNANSWERED = LIST.warning(
            "unanswered",
            "10.2",
            "An end leaves requests for its state, repeated Clear_To_Sends or FetchOp answers unanswered more often than loss explains.");
    public static final FindingType UNASKED_BLOCK = LIST.warning(
            "unasked_block",
            "7.1",
            "A Source sends Blocks that it has no Clear_To_Send for, more often than missed frames explain.");
    public static final FindingType ANSWERED_TWICE = LIST.note(
            "answered_twice",
            "10.3",
            "A repeated request is answered as if it were a new one, with another Key or identifier. Rev 1.5 has no rule on duplicates.");
    public static final FindingType SLOT_RESERVE = LIST.warning(
            "slot_reserve",
            "5.2.5",
            "Data movement took the last Slot, which has to be kept for End, Request_State and Request_Disconnect.");
    public static final FindingType REJECTED =
            LIST.warning("rejected", "7.3", "A connection, Transfer, region, Get or FetchOp was refused.");
    public static final FindingType INCOMPLETE = LIST.warning(
            "incomplete",
            "6.1.1.4",
            "A Transfer was stopped by End or by teardown, and the trace does not show that it was complete.");
    public static final FindingType RETRANSMISSION = LIST.note(
            "retransmission",
            "10.7.8",
            "Data comes that the trace already holds. It is reported once for each run of STUs.");
    public static final FindingType BLOCK_ASKED_AGAIN = LIST.note(
            "block_asked_again",
            "10.7.8",
            "A Clear_To_Send is repeated, so the data Destination lacks some of that Block.");
    public static final FindingType DUPLICATE = LIST.note(
            "duplicate",
            "10.3",
            "A request comes again too soon for a timeout to be the cause, or after its Transfer was over.");
    public static final FindingType UNVERIFIABLE = LIST.note(
            "cksum_unverifiable",
            "8.3.2",
            "A checksum cannot be checked when it comes, because an operation of its segment is missing. It is checked if that comes later.");
    public static final FindingType UNPADDED = LIST.note(
            "cksum_unpadded",
            "8.3.1",
            "A segment's checksum is right only if an STU of odd length is not padded. The specification leaves that open.");
    public static final FindingType UNUSED_FIELD = LIST.note(
            "unused_field",
            "9.1",
            "A field that the operation does not use is not zero, or Data for a Get or FetchOp has Send_State. The sender may follow another revision.");
    public static final FindingType SHORT_SLOT_ID = LIST.note(
            "short_slot_id",
            "6.1.1.1",
            "A request for Slot state has D_id 0xFFFF, as in table 5, where 6.2.1 has 0xFFFFFFFF.");
    public static final FindingType SMALL_BLOCK =
            LIST.note("small_block", "6.3", "Blocksize is below Max_STU. It does no harm.");
    public static final FindingType START_MISSED = LIST.note(
            "start_missed",
            "5.1.1",
            "The trace lacks the operations that began a connection, so some checks cannot be made.");

    public static final FindingType ALIAS_STU_NUM = LIST.error(
            "alias.stu_num",
            "6.2.7",
            "Rule 1: a Block does not start with STU 0, STU 0 is elsewhere in it, or two STUs adjoin but their numbers do not.");
    public static final FindingType ALIAS_BLOCK_SIZE = LIST.error(
            "alias.block_size",
            "6.2.5",
            "Rule 2: Max_Block or Blocksize is so large that 65,536 STUs of the receiver's Max_STU cannot fill a Block.");
    public static final FindingType ALIAS_MAX_BLOCK =
            LIST.error("alias.max_block", "6.2.6", "Rule 4: Blocksize exceeds the Transfer's Max_Block.");
    public static final FindingType ALIAS_B_NUM = LIST.warning(
            "alias.b_num",
            "aliasing paper 4",
            "Rule 5: one B_num is outstanding for two different places, or the outstanding Blocks span 2^31 numbers. A second place with a new Mx is a note.");
    public static final FindingType ALIAS_CTS_REQ = LIST.note(
            "alias.cts_req",
            "aliasing paper 4.2",
            "Rule 6: more Blocks are exposed than CTS_req asked for. Rev 1.5 makes CTS_req advice only.");
    public static final FindingType ALIAS_PUT = LIST.error(
            "alias.put_b_num",
            "table 3",
            "Rule 7: two different Puts have one B_num. A skipped number, which loss explains, is a note, and many are a warning.");
    public static final FindingType ALIAS_ACCESS_ID = LIST.error(
            "alias.access_id",
            "6.2.1",
            "Rule 8: a G-id or F-id recurs or falls. Across regions that is a warning, and a small step back that a retry explains is a note.");
    public static final FindingType ALIAS_SEQUENCE_ID = LIST.error(
            "alias.sequence_id",
            "6.2.1",
            "Rule 9: an I-id or R-id recurs or falls. It is a warning if a delayed duplicate can no longer exist or may be the cause, and a note if a retry explains it.");
    public static final FindingType ALIAS_KEY_ORDER = LIST.warning(
            "alias.key_order",
            "aliasing paper 6.2",
            "Rule 10: a host's Key does not rise from one connection to the next. A small step back that a retry explains is a note.");
    public static final FindingType ALIAS_KEY_REUSE = LIST.error(
            "alias.key_reuse",
            "5.2.2",
            "Rule 10: a Key is used toward the same host again within 10 minutes. It is a warning until the connection is used, since a delayed Request_Connection looks the same.");
    public static final FindingType ALIAS_TRIPLET = LIST.warning(
            "alias.triplet_reuse",
            "aliasing paper 6.1",
            "Rule 11: local Port, local Key and remote Port recur within twice the maximum segment lifetime of their teardown.");
    public static final FindingType ALIAS_SHARED_KEY = LIST.warning(
            "alias.shared_key",
            "aliasing paper 7.2",
            "Rule 12: two connections that are open at once on one Port have the same Key.");
    public static final FindingType ALIAS_ACCEPTED = LIST.warning(
            "alias.accepted_invalid",
            "10.6.1",
            "Rule 13: an end answered or confirmed an operation that it had to discard, unless the capture missed a good copy.");
    public static final FindingType ALIAS_DATA = LIST.error(
            "alias.changed_data",
            "9.2",
            "Two undamaged STUs have the same Ports, Key, identifier, B_num and place but different bytes. One is an alias, or the Source changed its data.");
    public static final FindingType ALIAS_WRAP = LIST.warning(
            "alias.wrap_rate",
            "aliasing paper 5.1",
            "At the rate seen, an identifier wraps within the maximum segment lifetime.");

    public static final List<FindingType> ALL = LIST.all();

    private StFindings() {}
}
