package dev.bowfin.stacks.scenario.internal.stage;

import dev.bowfin.stacks.scenario.Verdict;
import java.util.List;
import java.util.concurrent.CancellationException;

/** Ends a case with a verdict. */
public final class Stop extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final Verdict verdict;
    private final transient List<String> detail;

    public Stop(Verdict verdict, String reason, List<String> detail) {
        super(reason, null, false, false);
        this.verdict = verdict;
        this.detail = detail;
    }

    public Verdict verdict() {
        return verdict;
    }

    public List<String> detail() {
        return detail;
    }

    public static Stop failure(String expected, String came) {
        return new Stop(
                Verdict.FAIL,
                "Expected " + expected + "; came: " + came,
                List.of("expected: " + expected, "came:     " + came));
    }

    public static Stop because(Verdict verdict, String reason) {
        return new Stop(verdict, reason, List.of(reason));
    }

    /** Ends a run with no verdict if its thread is interrupted. */
    public static void checkInterrupt() {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("The run was stopped");
        }
    }
}
