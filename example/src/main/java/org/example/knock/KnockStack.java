package org.example.knock;

import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.Labels;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Parameter;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Setup;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.engine.SignalType.Kind;
import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.observe.Observer;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Variable;
import java.time.Duration;
import java.util.List;

/** The declarations from which Bowfin builds its commands, forms and views. */
public final class KnockStack implements Stack {
    static final Parameter<Long> PATIENCE =
            Parameter.duration("patience", Duration.ofMillis(100), "How long to wait for an ACK");

    static final SignalType CONNECTED = new SignalType("connected", Kind.CONNECTED, "The door is open");
    static final SignalType SENT = new SignalType("sent", Kind.SENT, "All the data is acknowledged");
    static final SignalType CLOSED = new SignalType("closed", Kind.CLOSED, "The visit is over");
    static final SignalType FAILED = new SignalType("failed", Kind.FAILED, "Nobody answers");

    static final FieldSet FIELDS = new FieldSet("knock.analysis", "Knock analysis", "Knock 2");
    static final Variable STATE = Variable.declare(
            FIELDS,
            "state",
            "State",
            "What the initiator is doing",
            field -> field.labels(Labels.from(KnockProtocol.KNOCK, "Knocking", "Talking", "Leaving")));
    static final FindingType REPEATED =
            FindingType.note("knock.repeated", "Knock 2", "The message or its ACK was lost.");

    @Override
    public Protocol protocol() {
        return new KnockProtocol();
    }

    @Override
    public String conversationNoun() {
        return "visit";
    }

    @Override
    public List<Carrier> carriers() {
        return List.of(Carrier.ETHERNET_SNAP, Carrier.UDP);
    }

    @Override
    public List<Parameter<?>> parameters() {
        return List.of(PATIENCE);
    }

    @Override
    public List<Service> services() {
        return List.of(
                Service.of(Service.CONNECT, "Knocks"),
                Service.of(Service.SEND, "Sends data", Service.DATA),
                Service.of(Service.CLOSE, "Says goodbye"));
    }

    @Override
    public List<SignalType> signals() {
        return List.of(CONNECTED, SENT, CLOSED, FAILED);
    }

    @Override
    public Engine engine(Setup setup) {
        return new KnockEngine(setup);
    }

    @Override
    public FieldSet fields() {
        return FIELDS;
    }

    @Override
    public List<Variable> variables() {
        return List.of(STATE);
    }

    @Override
    public List<FindingType> findings() {
        return List.of(REPEATED);
    }

    @Override
    public Observer observer(Recorder recorder, Arguments settings) {
        return new KnockObserver(recorder);
    }
}
