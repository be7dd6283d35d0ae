package dev.bowfin.stacks.lastport.internal;

import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.observe.Severity;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** What the observer can find. */
final class LastportFindings {
    private static final List<FindingType> ALL = new ArrayList<>();

    static final FindingType MALFORMED = add(
            Severity.ERROR,
            "malformed",
            "6",
            "The lengths or the type of the message make no sense, so its receiver drops it.");
    static final FindingType BAD_CHECKSUM = add(
            Severity.ERROR,
            "bad_checksum",
            "appendix A",
            "No form of checksum gives the stored sum. The frame was damaged, or its sender sums wrongly.");
    static final FindingType RAISED_OFFER = add(
            Severity.ERROR,
            "raised_offer",
            "tables 6-2, 6-13",
            "A Stack or Connect Response gives a larger value than was offered. It may only keep or lower it.");
    static final FindingType BAD_OFFER = add(
            Severity.ERROR,
            "bad_offer",
            "6.3.2.1",
            "A size, a timer or a number of slots is zero, or segments of that size cannot fit in a datagram.");
    static final FindingType DATAGRAM_TOO_LONG = add(
            Severity.ERROR,
            "datagram_too_long",
            "table 6-2",
            "A Run message is longer than the datagram size that the circuit agreed.");
    static final FindingType BAD_ASSOCIATION_ID = add(
            Severity.ERROR,
            "bad_association_id",
            "table 6-10",
            "DST_ASB_ID must be zero in a Connect Request and in no other Run message.");
    static final FindingType BAD_SLOT = add(
            Severity.ERROR,
            "bad_slot",
            "6.3.2.2",
            "The slot is zero or above the number agreed. The receiver drops the message in silence.");
    static final FindingType BAD_SEGMENT = add(
            Severity.ERROR,
            "bad_segment",
            "table 6-14",
            "The segment number is zero or above the total, or the total changes within one try.");
    static final FindingType SEGMENT_SIZE = add(
            Severity.ERROR,
            "segment_size",
            "2.4.2",
            "A segment is longer than agreed, or is not the last and is not full. The receiver cannot place it.");
    static final FindingType WRONG_REFERENCE = add(
            Severity.ERROR,
            "wrong_reference",
            "table 6-10",
            "A response does not echo its request's APPLICATION_REFERENCE, so the client ignores it.");
    static final FindingType RATE_EXCEEDED = add(
            Severity.ERROR,
            "rate_exceeded",
            "4.4.3",
            "A node sends more Run messages than the rate of its peer allows. It is only a warning while the node has not echoed that rate.");
    static final FindingType CHECKSUM_MISSING = add(
            Severity.WARNING,
            "checksum_missing",
            "appendix A",
            "One end forced checksums, and a Run message has none. DEC's InfoServer accepts it all the same.");
    static final FindingType CHECKSUM_FORM = add(
            Severity.WARNING,
            "checksum_form",
            "table 6-1",
            "The checksum lies outside MESSAGE_LEN, as specified. DEC's InfoServer drops such a message; it wants the checksum inside.");
    static final FindingType VERSION_MISMATCH = add(
            Severity.WARNING,
            "version_mismatch",
            "table 6-2",
            "A node does not speak version 3. A version 3 node ignores it without a word.");
    static final FindingType NODE_RESTARTED = add(
            Severity.WARNING,
            "node_restarted",
            "4",
            "A node has a new incarnation, or starts a circuit that is running. Its circuits and associations are lost.");
    static final FindingType UNANSWERED_SOLICIT = add(
            Severity.WARNING,
            "unanswered_solicit",
            "3.1",
            "No server answered. The name, class or work group may be wrong, or the capture cannot see unicast answers. For a path check it is a note.");
    static final FindingType UNANSWERED_START = add(
            Severity.WARNING,
            "unanswered_start",
            "4.3.4.1",
            "No Stack came. The server is down, is not on this path, or speaks another version.");
    static final FindingType UNANSWERED_CONNECT = add(
            Severity.WARNING,
            "unanswered_connect",
            "5.1",
            "The circuit is up, but neither a Connect Response nor a refusal came.");
    static final FindingType CONNECT_REFUSED = add(
            Severity.WARNING,
            "connect_refused",
            "table 6-18",
            "The server refused the association. Most often it has no such service, or no room.");
    static final FindingType ASSOCIATION_ABORTED = add(
            Severity.WARNING,
            "association_aborted",
            "table 5-6",
            "The association ended without the client's orderly disconnect. Open transactions are lost.");
    static final FindingType CIRCUIT_STOPPED = add(
            Severity.WARNING,
            "circuit_stopped",
            "table 6-7",
            "A node stopped or refused the circuit because of a fault or a lack of resources.");
    static final FindingType PROGRESS_TIMEOUT = add(
            Severity.WARNING,
            "progress_timeout",
            "table 4-2",
            "A node heard nothing from its peer for PROGRESS_TIMER seconds and stopped the circuit.");
    static final FindingType RETRIES_USED_UP = add(
            Severity.WARNING,
            "retries_used_up",
            "2.1.4",
            "A transaction was tried again and again without a response, and was given up.");
    static final FindingType OLD_SEQUENCE = add(
            Severity.WARNING,
            "old_sequence",
            "2.2.3",
            "A request has a sequence number that is not forward and is no delayed try. A server must reject it, though DEC's answers.");
    static final FindingType ORPHAN_ANSWERED = add(
            Severity.WARNING,
            "orphan_answered",
            "2.3.2",
            "The server ran a request after it had answered a later one on that slot. A write could undo newer data.");
    static final FindingType MISSING_SEGMENT = add(
            Severity.WARNING,
            "missing_segment",
            "2.3.1",
            "A request or response lacks segments. It is a note when a retry or the edge of the trace explains it.");
    static final FindingType UNKNOWN_CIRCUIT = add(
            Severity.WARNING,
            "unknown_circuit",
            "table 6-1",
            "DST_CIR_ID is not the id of the circuit between these nodes. The receiver drops the message in silence.");
    static final FindingType UNKNOWN_ASSOCIATION = add(
            Severity.WARNING,
            "unknown_association",
            "table 6-10",
            "The circuit was seen from its start, but no connect gave out this DST_ASB_ID.");
    static final FindingType UNKNOWN_MODE = add(
            Severity.WARNING, "unknown_mode", "table 6-11", "The mode in STATUS_FLAGS is not 0, the only one defined.");
    static final FindingType PATH_FAILED = add(
            Severity.WARNING,
            "path_failed",
            "4.1.1",
            "A path check was answered on another path but not on this one. The circuit goes on without it.");
    static final FindingType PATH_RESTORED =
            add(Severity.NOTE, "path_restored", "4.1.1", "A path that had failed works again.");
    static final FindingType PATH_PURGE = add(
            Severity.NOTE,
            "path_purge",
            "4.3.2.4",
            "After failed transactions, a node forgets its paths and asks which of them still work.");
    static final FindingType RATE_CHANGE = add(
            Severity.NOTE, "rate_change", "4.4.2", "A node sets the rate of Run messages that it will take on a path.");
    static final FindingType RETRY = add(
            Severity.NOTE,
            "retry",
            "2.3.1",
            "The client had no whole response in time, and sends the whole request again with the next sequence number.");
    static final FindingType REPEAT = add(
            Severity.NOTE,
            "repeat",
            "4.3.1",
            "A Start, Stack, Connect or Disconnect message comes again, from a timer or from the link.");
    static final FindingType DUPLICATE = add(
            Severity.NOTE,
            "duplicate",
            "1.2",
            "A segment comes twice with the same sequence number. Links do that; senders do not.");
    static final FindingType ORPHAN_REQUEST = add(
            Severity.NOTE,
            "orphan_request",
            "2.3.2",
            "A delayed request comes after a later one on its slot. The server must reject it.");
    static final FindingType ORPHAN_RESPONSE = add(
            Severity.NOTE,
            "orphan_response",
            "2.3.2",
            "A response comes after the client has gone on to another try. The client must ignore it.");
    static final FindingType SEQUENCE_GAP = add(
            Severity.NOTE,
            "sequence_gap",
            "2.2.3",
            "Sequence numbers were skipped: whole tries were lost before they reached the capture.");
    static final FindingType UNANSWERED_REQUEST = add(
            Severity.NOTE,
            "unanswered_request",
            "2.3.1",
            "The trace holds neither a response to a request nor a retry.");
    static final FindingType RESYNC = add(
            Severity.NOTE, "resync", "2.1.4", "The server needs more time, and moves the client to its long timer.");
    static final FindingType SIMULTANEOUS_START = add(
            Severity.NOTE,
            "simultaneous_start",
            "4.3.4.2",
            "Both nodes start a circuit at once. The one with the lesser id answers.");
    static final FindingType LATE_KEEPALIVE = add(
            Severity.NOTE,
            "late_keepalive",
            "table 6-2",
            "A node was silent for more than a third of PROGRESS_TIMER. DEC's InfoServer often is.");
    static final FindingType CHECKSUM_WITHOUT_RATE = add(
            Severity.NOTE,
            "checksum_without_rate",
            "appendix A",
            "The checksum is right only if the rate fields are left out. DEC's InfoServer sends such sums.");
    static final FindingType LATE_START = add(
            Severity.NOTE,
            "late_start",
            "5.2",
            "The trace does not hold the start of this association, so its limits are unknown and are not checked.");

    private LastportFindings() {}

    static List<FindingType> all() {
        return Collections.unmodifiableList(ALL);
    }

    private static FindingType add(Severity severity, String code, String clause, String explanation) {
        FindingType type = new FindingType("lastport." + code, severity, "LASTport " + clause, explanation);
        ALL.add(type);
        return type;
    }
}
