package dev.bowfin.stacks.observe;

import java.util.Locale;

/** How much a finding matters, least first. A correct pair of ends on a lossy link gives no {@link #ERROR}. */
public enum Severity {
    /** Ordinary recovery: loss, a retransmission, a trace that starts late. */
    NOTE,
    /** Legal but harmful, or a risk. */
    WARNING,
    /** An end broke a rule, or a frame is corrupt. */
    ERROR;

    public String word() {
        return name().toLowerCase(Locale.ROOT);
    }
}
