package dev.bowfin.stacks.lastport.internal;

import dev.bowfin.stacks.internal.FindingList;
import dev.bowfin.stacks.observe.FindingType;
import java.util.List;

/** What the observer can find. */
public final class LastportFindings {
    private static final FindingList LIST = new FindingList("lastport", "LASTport");

    public static final FindingType MALFORMED = LIST.error(
            "malformed", "6", "The lengths or the type of the message make no sense, so its receiver drops it.");
    public static final FindingType BAD_CHECKSUM = LIST.error(
            "bad_checksum",
            "appendix A",
            "No form of checksum gives the stored sum. The frame was damaged, or its sender sums wrongly.");
    public static final FindingType RAISED_OFFER = LIST.error(
            "raised_offer",
            "tables 6-2, 6-13",
            "A Stack or Connect Response gives a larger value than was offered. It may only keep or lower it.");
    public static final FindingType BAD_OFFER = LIST.error(
            "bad_offer",
            "6.3.2.1",
            "A size, a timer or a number of slots is zero, or segments of that size cannot fit in a datagram.");
    public static final FindingType DATAGRAM_TOO_LONG = LIST.error(
            "datagram_too_long",
            "table 6-2",
            "A Run message is longer than the datagram size that the circuit agreed.");
    public static final FindingType BAD_ASSOCIATION_ID = LIST.error(
            "bad_association_id",
            "table 6-10",
            "DST_ASB_ID must be zero in a Connect Request and in no other Run message, so no end may choose zero.");
    public static final FindingType BAD_SLOT = LIST.error(
            "bad_slot",
            "6.3.2.2",
            "The slot is zero or above the number agreed. The receiver drops the message in silence.");
    public static final FindingType BAD_SEGMENT = LIST.error(
            "bad_segment",
            "table 6-14",
            "The segment number is zero or above the total, or the total changes within one try.");
    public static final FindingType SEGMENT_SIZE = LIST.error(
            "segment_size",
            "2.4.2",
            "A segment is longer than agreed, or is not the last and is not full. The receiver cannot place it.");
    public static final FindingType WRONG_REFERENCE = LIST.error(
            "wrong_reference",
            "table 6-10",
            "A response does not echo its request's APPLICATION_REFERENCE, so the client ignores it.");
    public static final FindingType RATE_EXCEEDED = LIST.error(
            "rate_exceeded",
            "4.4.3",
            "A node sends more Run messages than the rate of its peer allows. It is only a warning while the node has not echoed that rate.");
    public static final FindingType CHECKSUM_MISSING = LIST.warning(
            "checksum_missing",
            "appendix A",
            "One end forced checksums, and a Run message has none. DEC's InfoServer accepts it all the same.");
    public static final FindingType CHECKSUM_FORM = LIST.warning(
            "checksum_form",
            "table 6-1",
            "The checksum lies outside MESSAGE_LEN, as specified. DEC's InfoServer drops such a message; it wants the checksum inside.");
    public static final FindingType VERSION_MISMATCH = LIST.warning(
            "version_mismatch",
            "table 6-2",
            "A node does not speak version 3. A version 3 node ignores it without a word.");
    public static final FindingType NODE_RESTARTED = LIST.warning(
            "node_restarted",
            "4",
            "A node has a new incarnation, or starts a circuit that is running. Its circuits and associations are lost.");
    public static final FindingType UNANSWERED_SOLICIT = LIST.warning(
            "unanswered_solicit",
            "3.1",
            "No server answered. The name, class or work group may be wrong, or the capture cannot see unicast answers. For a path check, or if a connect to that service follows, it is a note.");
    public static final FindingType UNANSWERED_START = LIST.warning(
            "unanswered_start",
            "4.3.4.1",
            "No Stack came. The server is down, is not on this path, or speaks another version.");
    public static final FindingType UNANSWERED_CONNECT = LIST.warning(
            "unanswered_connect", "5.1", "The circuit is up, but neither a Connect Response nor a refusal came.");
    public static final FindingType CONNECT_REFUSED = LIST.warning(
            "connect_refused",
            "table 6-18",
            "The server refused the association. Most often it has no such service, or no room.");
    public static final FindingType ASSOCIATION_ABORTED = LIST.warning(
            "association_aborted",
            "table 5-6",
            "The association ended without the client's orderly disconnect. Open transactions are lost.");
    public static final FindingType CIRCUIT_STOPPED = LIST.warning(
            "circuit_stopped",
            "table 6-7",
            "A node stopped or refused the circuit because of a fault or a lack of resources.");
    public static final FindingType PROGRESS_TIMEOUT = LIST.warning(
            "progress_timeout",
            "table 4-2",
            "A node heard nothing from its peer for PROGRESS_TIMER seconds and stopped the circuit.");
    public static final FindingType RETRIES_USED_UP = LIST.warning(
            "retries_used_up",
            "2.1.4",
            "A transaction was tried again and again without a response, and was given up.");
    public static final FindingType OLD_SEQUENCE = LIST.warning(
            "old_sequence",
            "2.2.3",
            "A request has a sequence number that is not forward and is no delayed try. A server must reject it, though DEC's answers.");
    public static final FindingType ORPHAN_ANSWERED = LIST.warning(
            "orphan_answered",
            "2.3.2",
            "The server ran a request after it had answered a later one on that slot. A write could undo newer data.");
    public static final FindingType MISSING_SEGMENT = LIST.warning(
            "missing_segment",
            "2.3.1",
            "A request or response lacks segments. It is a note when a retry or the edge of the trace explains it.");
    public static final FindingType UNKNOWN_CIRCUIT = LIST.warning(
            "unknown_circuit",
            "table 6-1",
            "DST_CIR_ID is not the id of the circuit between these nodes. The receiver drops the message in silence.");
    public static final FindingType UNKNOWN_ASSOCIATION = LIST.warning(
            "unknown_association",
            "table 6-10",
            "The circuit was seen from its start, but no connect gave out this DST_ASB_ID.");
    public static final FindingType UNKNOWN_MODE =
            LIST.warning("unknown_mode", "table 6-11", "The mode in STATUS_FLAGS is not 0, the only one defined.");
    public static final FindingType RESERVED_BITS = LIST.warning(
            "reserved_bits", "table 1", "Bits that must be sent as zero are set. The receiver must ignore them.");
    public static final FindingType UNDEFINED_REASON = LIST.warning(
            "undefined_reason", "tables 6-17, 6-18", "DISCONNECT_REASON is zero, or is not defined for this message.");
    public static final FindingType BAD_SOLICITATION = LIST.warning(
            "bad_solicitation",
            "table 6-8",
            "An Advertisement or Solicit message has no node name or no role, or a version outside its own range.");
    public static final FindingType BAD_MULTICAST = LIST.warning(
            "bad_multicast",
            "3.1.2, table 3-1",
            "A message that is meant for one node goes to a work group, or the work group is a reserved one.");
    public static final FindingType WRONG_REQUEST_SEQUENCE = LIST.warning(
            "wrong_request_sequence",
            "3.1.2",
            "Solicit Responses do not copy REQUEST_SEQUENCE, so the node that asked cannot match them.");
    public static final FindingType WRONG_NODE_ID = LIST.warning(
            "wrong_node_id",
            "table 6-1",
            "SOURCE_NODE_ID changes on a running circuit. The receiver drops the message.");
    public static final FindingType VERSION_ACCEPTED = LIST.warning(
            "version_accepted", "table 6-2", "A Stack answers a Start of another version, which must be ignored.");
    public static final FindingType TOO_MANY_ASSOCIATIONS = LIST.warning(
            "too_many_associations", "table 6-2", "A server serves more associations at once than MAX_SIM_CONNECTS.");
    public static final FindingType WRONG_DIRECTION = LIST.warning(
            "wrong_direction", "1.2.2", "The server of an association sends a request, or its client a response.");
    public static final FindingType AFTER_DISCONNECT = LIST.warning(
            "after_disconnect",
            "tables 5-6, 5-7",
            "An end goes on with transactions after its own Disconnect or Stop.");
    public static final FindingType ANSWERED_TWICE = LIST.warning(
            "answered_twice", "2.2.5", "One try has two different responses, so the server has run it twice.");
    public static final FindingType UNANSWERED_DISCONNECT = LIST.warning(
            "unanswered_disconnect",
            "2.4.3",
            "Three or more Disconnect Requests drew no Disconnect Response. The server ignores them, or no longer has the association.");
    public static final FindingType SAME_SEQUENCE = LIST.warning(
            "same_sequence",
            "2.2.4",
            "Time and again the client retries with the old sequence number, which the server must reject.");
    public static final FindingType NO_RETRY = LIST.warning(
            "no_retry",
            "2.3.1",
            "Time and again the client goes on to another transaction when its timer ends, and does not retry.");
    public static final FindingType NO_RESYNC = LIST.warning(
            "no_resync",
            "2.1.4",
            "Time and again the server takes longer than the short timer without a Resync Response, so the client retries.");
    public static final FindingType RESYNC_IGNORED = LIST.warning(
            "resync_ignored",
            "2.1.4",
            "Time and again the client retries after a Resync Response, before its long timer ends.");
    public static final FindingType DAMAGE_ACCEPTED = LIST.warning(
            "damage_accepted", "appendix A", "Time and again the server answers a request whose checksum is wrong.");
    public static final FindingType PATH_CHECK_IGNORED = LIST.warning(
            "path_check_ignored",
            "table 6-8",
            "Time and again a node that is alive does not answer a class-0 Solicit Request.");
    public static final FindingType RATE_NOT_ECHOED = LIST.warning(
            "rate_not_echoed",
            "4.4.3",
            "Time and again a node does not put the rate that it was set in LAST_RATE_VALUE.");
    public static final FindingType PATH_FAILED = LIST.warning(
            "path_failed",
            "4.1.1",
            "A path check was answered on another path but not on this one. The circuit goes on without it.");
    public static final FindingType PATH_RESTORED =
            LIST.note("path_restored", "4.1.1", "A path that had failed works again.");
    public static final FindingType PATH_PURGE = LIST.note(
            "path_purge",
            "4.3.2.4",
            "After failed transactions, a node forgets its paths and asks which of them still work.");
    public static final FindingType RATE_CHANGE =
            LIST.note("rate_change", "4.4.2", "A node sets the rate of Run messages that it will take on a path.");
    public static final FindingType RETRY = LIST.note(
            "retry",
            "2.3.1",
            "The client had no whole response in time, and sends the whole request again with the next sequence number.");
    public static final FindingType REPEAT = LIST.note(
            "repeat",
            "4.3.1",
            "A Start, Stack, Connect or Disconnect message comes again, from a timer or from the link.");
    public static final FindingType DUPLICATE = LIST.note(
            "duplicate", "1.2", "A segment comes twice with the same sequence number. Links do that; senders do not.");
    public static final FindingType ORPHAN_REQUEST = LIST.note(
            "orphan_request",
            "2.3.2",
            "A delayed request comes after a later one on its slot. The server must reject it.");
    public static final FindingType ORPHAN_RESPONSE = LIST.note(
            "orphan_response",
            "2.3.2",
            "A response comes after the client has gone on to another try. The client must ignore it.");
    public static final FindingType SEQUENCE_GAP = LIST.note(
            "sequence_gap",
            "2.2.3",
            "Sequence numbers were skipped: whole tries were lost before they reached the capture.");
    public static final FindingType UNANSWERED_REQUEST =
            LIST.note("unanswered_request", "2.3.1", "The trace holds neither a response to a request nor a retry.");
    public static final FindingType RESYNC =
            LIST.note("resync", "2.1.4", "The server needs more time, and moves the client to its long timer.");
    public static final FindingType SIMULTANEOUS_START = LIST.note(
            "simultaneous_start", "4.3.4.2", "Both nodes start a circuit at once. The one with the lesser id answers.");
    public static final FindingType LATE_KEEPALIVE = LIST.note(
            "late_keepalive",
            "table 6-2",
            "A node was silent for more than a third of PROGRESS_TIMER. DEC's InfoServer often is.");
    public static final FindingType CHECKSUM_WITHOUT_RATE = LIST.note(
            "checksum_without_rate",
            "appendix A",
            "The checksum is right only if the rate fields are left out. DEC's InfoServer sends such sums.");
    public static final FindingType LATE_START = LIST.note(
            "late_start",
            "5.2",
            "The trace does not hold the start of this association, so its limits are unknown and are not checked.");

    public static final List<FindingType> ALL = LIST.all();

    private LastportFindings() {}
}
