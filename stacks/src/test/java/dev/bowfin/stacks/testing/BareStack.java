package dev.bowfin.stacks.testing;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.Labels;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Parameter;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Setup;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.observe.Observer;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Variable;
import java.util.List;
import java.util.function.Function;

/** Plain datagrams with no protocol, for testing the machinery. Its observer is the test's own. */
public record BareStack(Function<Recorder, Observer> observers) implements Stack {
    public static final FieldSet FIELDS = new FieldSet("data.analysis", "Bare analysis", "");
    public static final Variable STATE = Variable.declare(
            FIELDS, "state", "State", "Its state", field -> field.labels(Labels.from(0, "Down", "Up")));
    public static final Variable COUNT = Variable.declare(FIELDS, "count", "Count", "Frames sent", field -> field);
    public static final Field TAG =
            FIELDS.unsigned("data.tag", "Tag").littleEndian().declare("Two of the bytes");
    public static final SignalType GOT = new SignalType("got", SignalType.Kind.RECEIVED, "A datagram came");

    public BareStack() {
        this(recorder -> step -> {});
    }

    @Override
    public Protocol protocol() {
        return Catalog.standard().protocol("data");
    }

    @Override
    public String conversationNoun() {
        return "exchange";
    }

    @Override
    public List<Carrier> carriers() {
        return List.of(Carrier.UDP);
    }

    @Override
    public List<Parameter<?>> parameters() {
        return List.of();
    }

    @Override
    public List<Service> services() {
        return List.of(Service.of(Service.SEND, "Sends a datagram", Service.DATA));
    }

    @Override
    public List<SignalType> signals() {
        return List.of(GOT);
    }

    @Override
    public Engine engine(Setup setup) {
        return new Datagrams(new Route(0, setup.links().get(0).peer()));
    }

    @Override
    public FieldSet fields() {
        return FIELDS;
    }

    @Override
    public List<Variable> variables() {
        return List.of(STATE, COUNT);
    }

    @Override
    public List<FindingType> findings() {
        return List.of();
    }

    @Override
    public Observer observer(Recorder recorder, Arguments settings) {
        return observers.apply(recorder);
    }

    private record Datagrams(Route route) implements Engine {
        @Override
        public void onMessage(Route from, Address to, Bytes message, long now, Output out) {
            out.signal(GOT.with("data", message.latin1(0, message.length())).with("at", now));
        }

        @Override
        public void onRequest(Request request, long now, Output out) {
            Source data = request.get(Service.DATA);
            out.send(route, data.read(0, (int) data.length()));
        }

        @Override
        public void onTime(long now, Output out) {}

        @Override
        public long nextDeadline() {
            return NEVER;
        }

        @Override
        public boolean idle() {
            return true;
        }

        @Override
        public void inspect(Inspector out) {}
    }
}
