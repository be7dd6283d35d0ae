package dev.bowfin.stacks.xtp.internal;

import dev.bowfin.stacks.internal.FindingList;
import dev.bowfin.stacks.observe.FindingType;
import java.util.List;

/** What the observer can report. */
public final class XtpFindings {
    private static final FindingList LIST = new FindingList("xtp", "XTP");

    public static final FindingType MALFORMED = LIST.error(
            "malformed", "2", "The packet's version, type or lengths are wrong. Its receiver cannot use it.");
    public static final FindingType BAD_CHECKSUM = LIST.error(
            "bad_checksum",
            "4.6.1",
            "The checksum is wrong, so the receiver drops the packet. It was damaged on the way, or its sender sums the wrong bytes.");
    public static final FindingType ILLEGAL_OPTIONS = LIST.error(
            "illegal_options",
            "2.2.2.1",
            "The packet has an option that its type cannot have, sets an unused bit, or changes MULTI within an association.");
    public static final FindingType BAD_KEY = LIST.error(
            "bad_key",
            "2.2.1",
            "The key is zero, or is a return key where none can be. An xkey without RTN, or a second one, is a warning.");
    public static final FindingType BAD_SYNC = LIST.error(
            "bad_sync",
            "2.2.6",
            "Two different status requests have the same sync. Each packet with SREQ, a retransmitted one too, must count it up.");
    public static final FindingType BAD_SPANS =
            LIST.error("bad_spans", "2.3.2.2", "An ECNTL's spans do not ascend from rseq.");
    public static final FindingType BAD_ACKNOWLEDGEMENT = LIST.error(
            "bad_acknowledgement",
            "2.3.1.1",
            "A control packet acknowledges bytes that were never sent, or takes an acknowledgement back.");
    public static final FindingType CHANGED_DATA = LIST.error(
            "changed_data",
            "4.6.2",
            "The same sequence numbers were sent with different bytes. The payload keeps the first. With NOCHECK it is a warning, since damage explains it.");
    public static final FindingType BEYOND_ALLOC = LIST.error(
            "beyond_alloc",
            "4.4",
            "Data lies beyond the receiver's allocation. It is a warning if a control packet missing from the trace, or the sender's default allocation, may explain it.");
    public static final FindingType DATA_AFTER_WCLOSE = LIST.error(
            "data_after_wclose",
            "4.2.7",
            "New data was sent on a stream that is closed, or that a simplex or multicast association does not have.");
    public static final FindingType EARLY_RCLOSE = LIST.error(
            "early_rclose",
            "4.2.7",
            "RCLOSE was sent before the peer's WCLOSE, or while data was missing. It is a warning if the WCLOSE may be missing from the trace.");
    public static final FindingType CLOSE_WITHDRAWN = LIST.error(
            "close_withdrawn", "4.2.7", "A packet lacks the WCLOSE or RCLOSE that its sender had set before.");
    public static final FindingType BAD_DIAG = LIST.error(
            "bad_diag", "4.6.4", "A DIAG has a code and value that do not go together, or refuses a multicast FIRST.");

    public static final FindingType RATE_EXCEEDED = LIST.warning(
            "rate_exceeded",
            "4.5",
            "Data passed faster than the agreed rate and burst allow. A queue before the point of capture can have the same effect.");
    public static final FindingType HANDSHAKE_FAILED = LIST.warning(
            "handshake_failed",
            "4.6.3",
            "Repeated status requests were never answered. The peer or the path has failed.");
    public static final FindingType DIAGNOSTIC = LIST.warning(
            "diag",
            "4.6.4",
            "An end refused something or reported a fault. It is a note where loss or delay explains it.");
    public static final FindingType ABORT =
            LIST.warning("abort", "4.2.7", "END was sent before either stream had been closed in good order.");
    public static final FindingType WINDOW_CLOSED =
            LIST.warning("window_closed", "4.4", "The receiver allows no more data. Its application is not reading.");
    public static final FindingType DATA_LOST =
            LIST.warning("data_lost", "4.6.2", "A stream without error control has gaps, which will not be filled.");
    public static final FindingType PROFILE = LIST.warning(
            "profile",
            "appendix D",
            "A data-bearing packet's options depart from the service profile that the FIRST named.");

    public static final FindingType LATE_START = LIST.note(
            "late_start",
            "4.2.1",
            "The association's first packet in the trace is not its FIRST, which was sent earlier or lost.");
    public static final FindingType GAP = LIST.note(
            "gap",
            "4.6.2",
            "Part of a stream was lost or overtaken: the trace lacks it at this point, or the receiver says that it does.");
    public static final FindingType RETRANSMISSION = LIST.note(
            "retransmission",
            "4.6.2",
            "The packet's data has appeared before. Its sender or the network has repeated it.");
    public static final FindingType HANDSHAKE = LIST.note(
            "handshake", "4.6.3", "A status request went unanswered, so its sender stops sending data and probes.");
    public static final FindingType CLOSE =
            LIST.note("close", "4.2.7", "The association has ended, by the kind of close that the message names.");
    public static final FindingType MEMBERSHIP =
            LIST.note("membership", "5.3.10", "A multicast receiver joined late or left. An ejection is a warning.");
    public static final FindingType SLOWEST_RECEIVER = LIST.note(
            "slowest_receiver",
            "5.3.5",
            "The receiver whose answers or shut window the transmitter waited for longest, and which so set the group's pace.");

    public static final List<FindingType> ALL = LIST.all();

    private XtpFindings() {}
}
