package dev.bowfin.stacks.sscop.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.Setup;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.internal.Lines;
import dev.bowfin.stacks.sscop.internal.Pdus;
import dev.bowfin.stacks.sscop.internal.SscopServices;
import dev.bowfin.stacks.sscop.internal.SscopStack;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One engine, with the test as its peer, its user and its clock. */
public final class Rig implements Engine.Output {
    public static final SscopStack STACK = new SscopStack();
    static final Route PEER = new Route(0, Carrier.SUNATM.address(2));

    final SscopEngine engine;
    final List<Bytes> sent = new ArrayList<>();
    final List<Signal> signals = new ArrayList<>();
    private long now;

    Rig(String parameters) {
        this(parameters, 1, Inbox.DISCARD);
    }

    Rig(String parameters, long seed, Inbox inbox) {
        Arguments arguments = Lines.arguments(STACK.parameters(), Lines.words(parameters), Path.of(""));
        var link = new Setup.Link(Carrier.SUNATM, Carrier.SUNATM.address(1), PEER.peer(), 65_535);
        engine = new SscopEngine(new Setup(Role.RESPONDER, List.of(link), arguments, seed, inbox));
    }

    /** In state 10, with credit for 100 SDs and VR(SQ) = 1. */
    static Rig ready(String parameters) {
        Rig rig = new Rig("answer=manual " + parameters);
        return rig.receive("BGN sq=1 mr=100").request("accept").forget();
    }

    /** In any state, with VR(SQ) = 1 and answers left to the test. */
    static Rig in(int state, String parameters) {
        Rig rig = ready(parameters);
        switch (state) {
            case 1 -> rig.receive("END");
            case 2 -> rig.receive("END").request("connect");
            case 3 -> rig.receive("BGN sq=2", "BGN sq=1 mr=100");
            case 4 -> rig.request("release");
            case 5 -> rig.request("resync");
            case 6 -> rig.receive("BGN sq=2").request("accept").receive("RS sq=1 mr=100");
            case 7 -> rig.receive("STAT ps=9");
            case 8 -> rig.receive("STAT ps=9", "ERAK mr=100");
            case 9 -> rig.receive("BGN sq=2").request("accept").receive("ER sq=1 mr=100");
            default -> {}
        }
        assertThat(rig.state()).isEqualTo(state);
        return rig.forget();
    }

    Rig receive(String... pdus) {
        for (String pdu : pdus) {
            receive(Pdus.of(pdu));
        }
        return this;
    }

    void receive(Bytes pdu) {
        engine.onMessage(PEER, Carrier.SUNATM.address(1), pdu, now, this);
    }

    Rig request(String line) {
        engine.onRequest(Lines.request(STACK, Lines.words(line), Path.of("")), now, this);
        return this;
    }

    Rig waitMillis(long millis) {
        return runTo(now + millis * 1_000_000);
    }

    Rig runTo(long time) {
        while (engine.nextDeadline() <= time) {
            now = Math.max(now, engine.nextDeadline());
            engine.onTime(now, this);
        }
        now = Math.max(now, time);
        return this;
    }

    Rig forget() {
        sent.clear();
        signals.clear();
        return this;
    }

    /** The Info lines of what it has sent since the last call. */
    List<String> takeSent() {
        List<String> lines = sent.stream().map(Pdus::summary).toList();
        sent.clear();
        return lines;
    }

    /** The signals of Table 1 since the last call, with an error as its code alone. */
    List<String> takeSignals() {
        List<String> lines = signals.stream()
                .filter(signal -> signal.name().contains("AA-"))
                .map(signal -> signal.type().equals(SscopServices.ERROR)
                        ? signal.values().get("code")
                                + String.valueOf(signal.values().getOrDefault("count", ""))
                        : signal.toString())
                .toList();
        signals.clear();
        return lines;
    }

    int state() {
        return Integer.parseInt(shown().get("State").split(" ", -1)[0]);
    }

    /** Its variables, and its running timers with the milliseconds that they have left. */
    Map<String, String> shown() {
        Map<String, String> values = new HashMap<>();
        engine.inspect(new Engine.Inspector() {
            @Override
            public void section(String title) {
                values.merge("Entities", "1", (count, one) -> String.valueOf(Integer.parseInt(count) + 1));
            }

            @Override
            public void value(String name, Object value) {
                values.put(name, value.toString());
            }

            @Override
            public void timer(String name, long deadline) {
                if (deadline != Engine.NEVER) {
                    values.put(name, String.valueOf((deadline - now) / 1_000_000));
                }
            }
        });
        return values;
    }

    @Override
    public void send(Route to, Bytes message) {
        sent.add(message.copy());
    }

    @Override
    public void signal(Signal signal) {
        signals.add(signal);
    }
}
