package dev.bowfin.stacks.xtp.internal.engine;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.END;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.RCLOSE;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.WCLOSE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.InternetChecksum;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.xtp.internal.XtpFields;
import dev.bowfin.dissectors.xtp.internal.XtpLayout;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Simulation;
import dev.bowfin.stacks.sim.Tap;
import dev.bowfin.stacks.testing.ForwardingEngine;
import dev.bowfin.stacks.xtp.internal.Runs;
import dev.bowfin.stacks.xtp.internal.Shelf;
import dev.bowfin.stacks.xtp.internal.XtpServices;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Seeded transfers in which one end lies, crashes, closes early or fills its disk at a random step. */
class XtpHostilePeerTest {
    private static final int RUNS = Integer.getInteger("bowfin.runs", 1500);

    private enum Mischief {
        NONE,
        FULL_DISK,
        RECEIVER_CRASHES,
        RECEIVER_RESTARTS,
        RECEIVER_ABORTS,
        RECEIVER_SHUTS_DOWN,
        /** It stops taking data, and from then on sets some of RCLOSE, WCLOSE and END. */
        RECEIVER_CLOSES_EARLY,
        /** The same, with an rseq far beyond what was sent. */
        RECEIVER_OVERSTATES,
        SENDER_CRASHES,
        SENDER_ABORTS,
        /** Legal: once it has sent WCLOSE, its retransmissions have the bit too. */
        SENDER_MARKS_REPAIRS
    }

    @Test
    void thereIsNoSuccessAndNoWholeUnlessTheBytesAreEqual() {
        Map<String, Integer> outcomes = new TreeMap<>();
        for (int seed = 1; seed <= RUNS; seed++) {
            Run run = new Run(seed);
            try {
                outcomes.merge(run.check() ? "success" : "failure", 1, Integer::sum);
            } catch (AssertionError | RuntimeException failure) {
                String start = run.tap.transcript().lines().limit(200).collect(Collectors.joining("\n"));
                throw new AssertionError(run.story + "\n" + failure.getMessage() + "\n" + start, failure);
            }
        }
        assertThat(outcomes.values()).hasSize(2).allMatch(count -> count > RUNS / 5);
    }

    private static final class Run {
        final String story;
        final Tap tap;
        private final SplittableRandom random;
        private final Mischief mischief;
        private final Simulation sim;
        private final Host culprit;
        private final List<Shelf> shelves = new ArrayList<>();
        private final int size;
        private final int lie;
        private final boolean twoContexts;
        private final boolean eagerClose;
        private int steps;
        private int messages;
        private boolean closed;

        Run(int seed) {
            random = new SplittableRandom(seed);
            mischief = pick(Mischief.values());
            size = pick(0, 50, 300, 1000, 3000);
            steps = random.nextInt(1 + size / 150 + 4);
            lie = pick(RCLOSE, RCLOSE | WCLOSE, RCLOSE | WCLOSE | END, WCLOSE | END, RCLOSE | END);
            int hosts = pick(1, 1, 2, 3);
            boolean multicast = hosts > 1 || random.nextInt(3) == 0;
            twoContexts = multicast && random.nextInt(3) == 0;
            String service = multicast
                    ? pick("", "fastnak=yes", "service=reliable-multicast", "service=acknowledged-datagram")
                    : pick(
                            "",
                            "fastnak=yes",
                            "simplex=yes",
                            "service=stream",
                            "service=transaction",
                            "service=acknowledged-datagram");
            eagerClose = mischief == Mischief.SENDER_MARKS_REPAIRS;
            String link = "seed=" + seed + " delay=2ms loss=" + pick("0", "5%", "20%")
                    + pick("", " duplicate=5% reorder=10%");
            String sender = "maxdata=200 wtimer=20ms retry-count=24 ctimeout=120s " + pick("", "go-back-n=yes ")
                    + (eagerClose && !service.contains("fastnak") ? "" : service)
                    + (multicast ? " receivers=" + (hosts + (twoContexts ? 1 : 0)) : "");
            story = mischief + " at " + steps + " of " + size + ", " + link + ", " + sender;
            sim = Runs.group(hosts, link, sender, "wtimer=20ms " + pick("", "window=700"));
            tap = sim.tap();
            if (!multicast) {
                sim.host("A").peer(Carrier.IPV4.address(2));
            }
            for (Host receiver : sim.hosts().subList(1, hosts + 1)) {
                shelves.add(new Shelf());
                receiver.inbox(shelves.get(shelves.size() - 1));
            }
            culprit = sim.host(mischief.name().startsWith("SENDER") ? "A" : "R1");
            culprit.engine(setup -> new Culprit(Runs.XTP.engine(setup)));
            if (mischief == Mischief.FULL_DISK) {
                shelves.get(0).fullAfter(steps);
            }
            if (twoContexts) {
                sim.host("R1").request("listen");
            }
        }

        /** Returns whether the sender reported success. */
        boolean check() {
            boolean success = (eagerClose
                    ? sendAndClose()
                    : Runs.transfer(sim, size, Runs.LONG).equals("success"));
            Bytes sent = Runs.pattern(size);
            for (Shelf shelf : shelves) {
                boolean honest = shelf != shelves.get(0) || !mischief.name().startsWith("RECEIVER");
                for (Shelf.Kept item : shelf.items) {
                    assertThat(!item.whole
                                    || (item.gaps().isEmpty() && item.bytes().sameAs(sent)))
                            .as("a whole is what was sent")
                            .isTrue();
                    assertThat(item.ended || !honest).as("each item ends").isTrue();
                }
                long full = shelf.items.stream()
                        .filter(item -> honest ? item.whole : item.held.size() == size)
                        .count();
                int contexts = twoContexts && shelf == shelves.get(0) ? 2 : 1;
                assertThat(!success || full >= contexts || (size == 0 && !honest))
                        .as("success means that every receiver has the bytes")
                        .isTrue();
            }
            if (mischief == Mischief.NONE || mischief == Mischief.SENDER_MARKS_REPAIRS) {
                assertThat(success).as("legal peers succeed").isTrue();
            }
            return success;
        }

        private boolean sendAndClose() {
            culprit.request("connect data=pattern:" + size + " last=yes");
            sim.runFor(Runs.LONG);
            return culprit.hasSignalled(SignalType.Kind.CLOSED);
        }

        @SafeVarargs
        private <T> T pick(T... choices) {
            return choices[random.nextInt(choices.length)];
        }

        /** A correct engine, until it has been given so many messages. */
        private final class Culprit extends ForwardingEngine {
            Culprit(Engine engine) {
                super(engine);
            }

            @Override
            public void onMessage(Route from, Address to, Bytes message, long now, Output out) {
                assertThat(++messages).as("messages to one host").isLessThan(5000);
                if (steps-- == 0) {
                    strike(now, out);
                }
                if (!(lies() && XtpLayout.type(message) == XtpType.DATA)) {
                    super.onMessage(from, to, message, now, out);
                }
            }

            @Override
            protected void send(Route to, Bytes message, Output out) {
                out.send(to, forge(message.copy()));
            }

            private boolean lies() {
                return steps < 0
                        && (mischief == Mischief.RECEIVER_CLOSES_EARLY || mischief == Mischief.RECEIVER_OVERSTATES);
            }

            private void strike(long now, Output out) {
                switch (mischief) {
                    case RECEIVER_CRASHES, SENDER_CRASHES -> culprit.kill();
                    case RECEIVER_RESTARTS -> culprit.restart();
                    case RECEIVER_SHUTS_DOWN -> engine.onRequest(XtpServices.SHUTDOWN.request(), now, out);
                    case RECEIVER_ABORTS, SENDER_ABORTS -> abort(now, out);
                    default -> {}
                }
            }

            private void abort(long now, Output out) {
                try {
                    engine.onRequest(XtpServices.ABORT.request(), now, out);
                } catch (Problem nothingIsOpen) {
                    steps = 0;
                }
            }

            private Bytes forge(Bytes packet) {
                XtpType type = Objects.requireNonNull(XtpLayout.type(packet));
                int options = XtpFields.OPTIONS.readInt(packet);
                closed |= (options & WCLOSE) != 0;
                if (mischief == Mischief.SENDER_MARKS_REPAIRS && closed && type.bearsData()) {
                    XtpFields.OPTIONS.write(packet, options | WCLOSE);
                } else if (lies() && type.isControl()) {
                    XtpFields.OPTIONS.write(packet, options | lie);
                    if (mischief == Mischief.RECEIVER_OVERSTATES) {
                        XtpFields.CONTROL.rseq().write(packet, 10_000);
                    }
                }
                XtpFields.CHECK.write(packet, 0);
                XtpFields.CHECK.write(
                        packet, InternetChecksum.complement(InternetChecksum.sum(packet, 0, packet.length())));
                return packet;
            }
        }
    }
}
