package dev.bowfin.stacks.st.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.st.internal.StFields;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Simulation;
import dev.bowfin.stacks.testing.ForwardingEngine;
import java.time.Duration;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** A Source whose sound STUs contradict each other. Checksums are off, so that a test can alter one. */
class StContradictionTest {
    private static final int LENGTH = 5000;

    private final Stack stack = Stacks.named("st");
    private final Simulation simulation = Simulation.pair(stack, "delay=1ms", "checksums=no", "checksums=no");

    @Test
    void aMisplacedStuIsNotSavedOnceItsCopyComesElsewhere() {
        send("", stu -> StFields.OFFSET.write(stu, StFields.OFFSET.read(stu) + 5));
        assertThat(simulation.host("B").receivedWhole())
                .map(Bytes::toArray)
                .containsExactly(Source.pattern(LENGTH).read(0, LENGTH).toArray());
    }

    @Test
    void anUnlimitedTransferThatGoesOnAfterLastIsNotWhole() {
        send("unlimited=yes", stu -> StFields.LAST.write(stu, true));
        assertThat(simulation.host("B").receivedWhole()).isEmpty();
        assertThat(simulation.host("B").signals().toString()).contains("goes on after its Last STU");
    }

    /** Alters the first copy of the second STU. */
    private void send(String arguments, Consumer<Bytes> lie) {
        Host source = simulation.host("A").engine(setup -> new ForwardingEngine(stack.engine(setup)) {
            private int stus;

            @Override
            protected void send(Route to, Bytes message, Output out) {
                Bytes copy = message.copy();
                if (message.length() > 500 && ++stus == 2) {
                    lie.accept(copy);
                }
                out.send(to, copy);
            }
        });
        source.request("connect");
        simulation.runFor(Duration.ofSeconds(1));
        source.request("send pattern:" + LENGTH + " " + arguments);
        simulation.runFor(Duration.ofMinutes(1));
    }
}
