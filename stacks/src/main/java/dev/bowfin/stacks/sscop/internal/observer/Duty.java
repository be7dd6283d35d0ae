package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.observe.Omissions;
import dev.bowfin.stacks.sscop.internal.SscopFindings;

/** What an end must do again and again. Loss can hide any one occasion, so only the count can show a fault. */
enum Duty {
    REPORT_GAP(SscopFindings.NO_USTAT, "sent no USTAT for", "gaps that an SD showed it"),
    ASK_ONLY_FOR_MISSING(SscopFindings.NEEDLESS_REQUEST, "asked for an SD that it held in", "USTATs"),
    REPORT_GAP_ONCE(SscopFindings.NEEDLESS_REQUEST, "reported a gap for a second time in", "USTATs"),
    LIST_FROM_N_R(SscopFindings.STUCK, "did not ask for the SD at N(R) in", "STATs that have a list"),
    ANSWER_POLL(SscopFindings.UNANSWERED_POLL, "left unanswered", "POLLs"),
    RESEND_ON_USTAT(SscopFindings.NOT_RESENT, "did not send again what was asked for in", "USTATs"),
    RESEND_ON_STAT(SscopFindings.NOT_RESENT, "did not send again what was asked for in", "STATs"),
    SPARE_RESENT(
            SscopFindings.NEEDLESS_RESEND,
            "sent once more",
            "SDs that it had resent since the POLL of the STAT that asked"),
    RESEND_ONLY_IF_ASKED(SscopFindings.NEEDLESS_RESEND, "was not asked for", "SDs that it sent again"),
    COUNT_IN_POLL(SscopFindings.POLL_BEHIND, "gave an N(S) below VT(S) in", "POLLs"),
    KEEP_TIMER_CC(SscopFindings.TIMER, "was far from Timer_CC in", "pauses between the tries of a request");

    /** The share of PDUs that a link is taken to copy or move, if it does so at all. */
    private static final double DISORDER = 0.05;

    private final FindingType type;
    private final String what;
    private final String occasions;

    Duty(FindingType type, String what, String occasions) {
        this.type = type;
        this.what = what;
        this.occasions = occasions;
    }

    /** Whether a link that copies or reorders could make it seem undone. */
    boolean needsOrder() {
        return this == REPORT_GAP_ONCE || this == RESEND_ONLY_IF_ASKED || this == COUNT_IN_POLL;
    }

    /** Returns whether the count was enough for a warning. */
    boolean settle(Omissions count, ObservedEnd end) {
        return count.settle(end.connection.log, type, end.end, end + " " + what, occasions, Math.min(1, hidden(end)));
    }

    /** How often loss makes a correct end seem to omit it. */
    double hidden(ObservedEnd end) {
        double overall = end.connection.log.unseenShare();
        Losses own = end.losses;
        Losses peers = end.peer().losses;
        double disorder = end.connection.disorderly ? DISORDER : 0;
        return switch (this) {
            case REPORT_GAP, LIST_FROM_N_R, KEEP_TIMER_CC -> own.before(overall) + disorder;
            case ANSWER_POLL, RESEND_ON_USTAT, RESEND_ON_STAT -> peers.after(overall) + own.before(overall) + disorder;
            // This fault itself makes SDs seem lost, so their share says little.
            case ASK_ONLY_FOR_MISSING ->
                Math.min(peers.after(overall), 2 * DISORDER) + Math.max(disorder, DISORDER / 2);
            case SPARE_RESENT, RESEND_ONLY_IF_ASKED -> peers.before(overall) + disorder;
            case REPORT_GAP_ONCE, COUNT_IN_POLL -> 2 * DISORDER;
        };
    }
}
