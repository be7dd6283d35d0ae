package dev.bowfin.stacks.scenario;

import java.util.Locale;

/** How a case ended, in the sense of ISO/IEC 9646. */
public enum Verdict {
    PASS,
    FAIL,
    /** It showed neither that the rule is kept nor that it is broken. */
    INCONCLUSIVE,
    /** It was not run. */
    SKIPPED,
    /** It broke no rule, but departed from common practice or from advice. That does not fail a run. */
    ADVISORY;

    public String word() {
        return name().toLowerCase(Locale.ROOT);
    }
}
