package dev.bowfin.stacks.scenario.internal.stage;

import dev.bowfin.stacks.scenario.Need;
import dev.bowfin.stacks.scenario.Verdict;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** Ends a case with a verdict. */
public final class Stop extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final Verdict verdict;
    private final transient List<String> detail;
    private final @Nullable Need need;

    private Stop(Verdict verdict, String reason, List<String> detail, @Nullable Need need) {
        super(reason, null, false, false);
        this.verdict = verdict;
        this.detail = detail;
        this.need = need;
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
                List.of("expected: " + expected, "came:     " + came),
                null);
    }

    public static Stop because(Verdict verdict, String reason) {
        return new Stop(verdict, reason, List.of(reason), null);
    }

    public static Stop lacking(Need need, String reason) {
        return new Stop(need == Need.TIME ? Verdict.SKIPPED : Verdict.INCONCLUSIVE, reason, List.of(reason), need);
    }

    public Optional<Need> need() {
        return Optional.ofNullable(need);
    }

    /** The same failure, where no rule forbids it. */
    public Stop advisory() {
        return new Stop(Verdict.ADVISORY, String.valueOf(getMessage()), detail, null);
    }

    /** The same failure on the way to the starting state, which is not what the case tests. */
    public Stop inPreamble() {
        return new Stop(Verdict.INCONCLUSIVE, "The preamble failed. " + getMessage(), detail, Need.STARTING_STATE);
    }

    /** Ends a run with no verdict if its thread is interrupted. */
    public static void checkInterrupt() {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("The run was stopped");
        }
    }
}
