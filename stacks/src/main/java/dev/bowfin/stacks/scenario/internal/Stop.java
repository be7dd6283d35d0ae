package dev.bowfin.stacks.scenario.internal;

import dev.bowfin.stacks.scenario.Verdict;
import java.util.List;

/** Ends a case with a verdict. */
final class Stop extends RuntimeException {
    private static final long serialVersionUID = 1L;

    final Verdict verdict;
    final transient List<String> detail;

    Stop(Verdict verdict, String reason, List<String> detail) {
        super(reason, null, false, false);
        this.verdict = verdict;
        this.detail = detail;
    }

    static Stop failure(String expected, String came) {
        return new Stop(
                Verdict.FAIL,
                "Expected " + expected + "; came: " + came,
                List.of("expected: " + expected, "came:     " + came));
    }

    static Stop because(Verdict verdict, String reason) {
        return new Stop(verdict, reason, List.of(reason));
    }
}
