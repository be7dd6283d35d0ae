package dev.bowfin.stacks.scenario.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.stacks.scenario.Case;
import dev.bowfin.stacks.scenario.Outcome;
import dev.bowfin.stacks.scenario.Place;
import dev.bowfin.stacks.scenario.Scenario;
import dev.bowfin.stacks.scenario.Verdict;
import dev.bowfin.stacks.scenario.internal.steps.Conditions;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class EditorSupportTest {
    private final BlockingQueue<List<Place>> held = new LinkedBlockingQueue<>();
    private final BlockingQueue<Frame> frames = new LinkedBlockingQueue<>();
    private final Stepper stepper = new Stepper(held::add, frames::add);
    private final Case test = Scenario.parse("""
                    protocol sscop
                    define open
                      A connect
                    end
                    call open
                    A expect connected
                    A close
                    """).cases().get(0);
    private final FutureTask<Outcome> run =
            new FutureTask<>(() -> new Campaign(Conditions.simulated(stepper), false, 0).run(test));

    @Test
    void stepsLineByLine() throws Exception {
        new Thread(run).start();
        assertThat(held.take()).extracting(Place::line).containsExactly(3, 5);
        assertThat(frames).isEmpty();
        stepper.step();
        assertThat(held.take()).extracting(Place::line).containsExactly(6);
        assertThat(frames).hasSize(1);
        stepper.resume();
        assertThat(run.get().verdict()).isEqualTo(Verdict.PASS);
        assertThat(frames).hasSize(3);
    }

    @Test
    void anInterruptEndsTheRun() throws InterruptedException {
        Thread thread = new Thread(run);
        thread.start();
        held.take();
        thread.interrupt();
        assertThatThrownBy(run::get).hasCauseInstanceOf(CancellationException.class);
    }

    @Test
    void highlightsEvenUnfinishedText() {
        String text = "title Send it\r\nexpect SD s=$x within 5ms # why\nA send \"a # b";
        assertThat(Highlight.of(text))
                .extracting(part -> part.style() + " "
                        + text.substring(part.start(), part.end()).strip())
                .containsExactly(
                        "KEYWORD title",
                        "HEADING Send it",
                        "KEYWORD expect",
                        "FIELD s",
                        "VARIABLE $x",
                        "KEYWORD within",
                        "NUMBER 5ms",
                        "COMMENT # why",
                        "KEYWORD send",
                        "DATA \"a # b");
    }
}
