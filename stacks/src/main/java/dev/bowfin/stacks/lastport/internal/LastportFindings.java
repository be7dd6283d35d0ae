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
