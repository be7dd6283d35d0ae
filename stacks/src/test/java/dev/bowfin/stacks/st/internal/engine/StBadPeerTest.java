package dev.bowfin.stacks.st.internal.engine;

import static dev.bowfin.dissectors.st.internal.StFields.B_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.B_SEQ;
import static dev.bowfin.dissectors.st.internal.StFields.CKSUM;
import static dev.bowfin.dissectors.st.internal.StFields.HEADER_LENGTH;
import static dev.bowfin.dissectors.st.internal.StFields.LAST;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.dissectors.st.internal.StChecksum;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.st.internal.Run;
import dev.bowfin.stacks.testing.ForwardingEngine;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** Seeded runs in which one end lies, crashes, leaves or fills its disk at a random step. */
class StBadPeerTest {
    private static final int RUNS = Integer.getInteger("st.runs", 400);
    private static final int FIRST_SEED = Integer.getInteger("st.seed", 0);

    private enum Mishap {
        CRASH,
        RESTART,
        ABORT,
        CLOSE,
        END,
        FULL_DISK,
        /** Its Data is lost from then on, while it goes on answering. */
        NO_DATA,
        DAMAGED_DATA,
        /** It marks every STU as its Block's last. */
        EARLY_LAST,
        /** It confirms the Block after the highest that it has exposed. */
        CONFIRMS_TOO_MUCH
    }

    @Test
    void successIsToldOnlyWhenTheBytesAreEqual() {
        int succeeded = 0;
        for (int seed = FIRST_SEED; seed < FIRST_SEED + RUNS; seed++) {
            Trial trial = new Trial(seed);
            try {
                succeeded += trial.run() ? 1 : 0;
            } catch (AssertionError | RuntimeException failure) {
                throw new AssertionError(trial + (RUNS == 1 ? "\n" + trial.run.tap.transcript() : ""), failure);
            }
        }
        System.out.println(succeeded + " of " + RUNS + " runs succeeded");
        assertThat(succeeded)
                .as("runs that succeeded, as both outcomes must occur")
                .isBetween(RUNS / 10, RUNS - RUNS / 5);
    }

    private static final class Trial {
        final int seed;
        final SplittableRandom random;
        final Run run;
        final Mishap mishap;
        final String kind;
        final boolean unlimited;
        final int size;
        final Host asker;
        final Host culprit;
        final Disk atA = new Disk();
        final Disk atB = new Disk();
        boolean struck;

        Trial(int seed) {
            this.seed = seed;
            random = new SplittableRandom(seed);
            mishap = Mishap.values()[random.nextInt(Mishap.values().length)];
            kind = List.of("write", "write", "read", "put", "get").get(random.nextInt(5));
            // In an unlimited Transfer or a Put, an early Last is a legal way to send less.
            boolean sized = mishap != Mishap.EARLY_LAST;
            unlimited = sized && random.nextBoolean();
            size = !sized && kind.equals("put")
                    ? 200
                    : random.nextBoolean() ? 512 * random.nextInt(1, 12) : random.nextInt(1, 6000);
            String parameters = "max-stu=8 blocksize=9 window=%d segment=%d serve=pattern:%d region-data=pattern:%d"
                    .formatted(random.nextInt(1, 5), random.nextInt(1, 3), size, size);
            run = new Run("delay=1ms seed=%d loss=%d%%".formatted(seed, random.nextInt(2) * 5), parameters, parameters);
            run.a.inbox(atA);
            run.b.inbox(atB);
            asker = random.nextBoolean() ? run.a : run.b;
            culprit = random.nextBoolean() ? run.a : run.b;
            culprit.engine(setup -> new Liar(new StEngine(setup)));
        }

        /** Returns whether the end that asked was told of success. */
        boolean run() {
            run.ask("connect");
            if (kind.equals("put") || kind.equals("get")) {
                asker.request("region " + size);
            }
            asker.request(
                    switch (kind) {
                        case "write" -> "send pattern:" + size + " unlimited=" + unlimited;
                        case "read" -> "read " + (unlimited ? 0 : size);
                        case "put" -> "put pattern:" + size;
                        default -> "get " + size;
                    });
            run.simulation.runFor(Duration.ofNanos(random.nextInt(9_000_000)));
            strike();
            run.simulation.runFor(Duration.ofMinutes(7));

            boolean toAsker = kind.equals("read") || kind.equals("get");
            Host other = asker == run.a ? run.b : run.a;
            Host receiver = toAsker ? asker : other;
            Host sender = toAsker ? other : asker;
            Disk disk = receiver == run.a ? atA : atB;
            boolean whole = check(disk, crashed(receiver));
            assertThat(told(receiver, "received")).as("received").isEqualTo(whole);
            assertThat(whole || !told(sender, "sent")).as("sent only if whole").isTrue();
            boolean success = told(asker, toAsker ? "received" : "sent");
            assertThat(success || crashed(asker) || asker.hasSignalled(SignalType.Kind.FAILED) || told(asker, "ended"))
                    .as("an outcome")
                    .isTrue();
            return success;
        }

        @Override
        public String toString() {
            return "seed %d: %s at %s during %s's %s of %d, unlimited=%b%nA: %s%nB: %s"
                    .formatted(
                            seed,
                            mishap,
                            culprit.name(),
                            asker.name(),
                            kind,
                            size,
                            unlimited,
                            run.a.signals(),
                            run.b.signals());
        }

        private boolean check(Disk disk, boolean crashed) {
            Bytes expected = Run.pattern(size);
            for (Disk.File file : disk.files) {
                assertThat(file.kind).isEqualTo(kind);
                if (file.fate.equals("whole")) {
                    assertThat(file.content().sameAs(expected))
                            .as("whole and equal")
                            .isTrue();
                } else if (!crashed) {
                    assertThat(file.fate).isNotEmpty();
                    file.held.forEachHeld(0, Disk.LARGEST, (from, to) -> {
                        int length = (int) (to - from);
                        assertThat(file.bytes.slice((int) from, length).sameAs(expected.slice((int) from, length)))
                                .as("the part that is kept")
                                .isTrue();
                        return true;
                    });
                }
            }
            return disk.files.stream().anyMatch(file -> file.fate.equals("whole"));
        }

        private boolean crashed(Host host) {
            return host == culprit && (mishap == Mishap.CRASH || mishap == Mishap.RESTART);
        }

        private boolean told(Host host, String name) {
            return host.signals().stream().anyMatch(signal -> signal.name().equals(name));
        }

        private void strike() {
            struck = true;
            switch (mishap) {
                case CRASH -> culprit.kill();
                case RESTART -> culprit.restart();
                case FULL_DISK -> (culprit == run.a ? atA : atB).callsLeft = random.nextInt(6);
                case ABORT, CLOSE, END -> {
                    try {
                        culprit.request(mishap.name().toLowerCase(Locale.ROOT));
                    } catch (Problem nothingToEnd) {
                        assertThat(nothingToEnd).hasMessageContaining("There is no");
                    }
                }
                default -> {}
            }
        }

        /** An engine whose operations are changed on their way out, once the mishap has struck. */
        private final class Liar extends ForwardingEngine {
            private long highestExposed;

            Liar(Engine honest) {
                super(honest);
            }

            @Override
            protected void send(Route to, Bytes message, Output out) {
                Bytes copy = message.copy();
                if (Operation.of(copy) == Operation.CLEAR_TO_SEND) {
                    highestExposed = Math.max(highestExposed, B_NUM.read(copy));
                }
                if (!struck || change(copy)) {
                    out.send(to, copy);
                }
            }

            /** Returns whether the operation is still sent. */
            private boolean change(Bytes operation) {
                boolean data = Operation.of(operation) == Operation.DATA;
                if (data && mishap == Mishap.DAMAGED_DATA) {
                    operation.put(HEADER_LENGTH, 1, operation.u8(HEADER_LENGTH) ^ 1);
                } else if (data && mishap == Mishap.EARLY_LAST) {
                    LAST.write(operation, true);
                    reseal(operation);
                } else if (mishap == Mishap.CONFIRMS_TOO_MUCH
                        && Operation.of(operation) == Operation.REQUEST_STATE_RESPONSE) {
                    B_SEQ.write(operation, highestExposed + 1);
                    reseal(operation);
                }
                return !data || mishap != Mishap.NO_DATA;
            }

            private void reseal(Bytes operation) {
                CKSUM.write(operation, 0);
                StChecksum.seal(operation, 0);
            }
        }
    }
}
