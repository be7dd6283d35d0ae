package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.sscop.internal.Pdu;
import dev.bowfin.dissectors.sscop.internal.PduType;
import dev.bowfin.dissectors.sscop.internal.SscopProtocol;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.observe.Observer;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.sscop.internal.ErrorCode;
import dev.bowfin.stacks.sscop.internal.SscopFindings;
import dev.bowfin.stacks.sscop.internal.SscopParameters;
import dev.bowfin.stacks.sscop.internal.SscopVariables;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Sorts PDUs by circuit, and reports those that are wrong in themselves. */
public final class SscopObserver implements Observer {
    /** The most circuits that are followed at once; the one that has been quiet longest makes way. */
    static final int MAX_CIRCUITS = 1 << 17;

    /** With more circuits than this, a quiet one whose connection has ended makes way. */
    private static final int MANY_CIRCUITS = 1 << 13;

    private static final int LOOK_AHEAD = 64;

    private final Recorder recorder;
    private final long maxDelay;
    private final Map<Pair, ObservedCircuit> circuits = new LinkedHashMap<>(16, 0.75f, true);
    private final Map<Address, Undirected> undirected = new HashMap<>();
    private final Pair probe = new Pair();

    public SscopObserver(Recorder recorder, Arguments settings) {
        this.recorder = recorder;
        this.maxDelay = settings.get(SscopParameters.MAX_DELAY);
    }

    @Override
    public void onMessage(Step step) {
        PduType type = SscopProtocol.validType(step.layer());
        if (type == null && !step.layer().snapped()) {
            reportInvalid(step);
        }
        if (step.source().equals(step.destination())) {
            onUndirected(step, type);
            return;
        }
        ObservedCircuit circuit = circuits.get(probe.set(step.source(), step.destination()));
        if (type != null && type != PduType.UD && type != PduType.MD) {
            (circuit == null ? open(step) : circuit).onPdu(step, type);
        } else if (circuit != null) {
            circuit.file(step);
        }
    }

    @Override
    public void onEnd() {
        circuits.values().forEach(ObservedCircuit::finish);
    }

    private ObservedCircuit open(Step step) {
        if (circuits.size() >= MANY_CIRCUITS) {
            makeWay();
        }
        ObservedCircuit circuit = new ObservedCircuit(recorder, maxDelay);
        circuits.put(new Pair().set(step.source(), step.destination()), circuit);
        return circuit;
    }

    private void makeWay() {
        Iterator<ObservedCircuit> quietest = circuits.values().iterator();
        for (int looked = 0; looked < LOOK_AHEAD; looked++) {
            ObservedCircuit circuit = quietest.next();
            if (circuit.ended() || circuits.size() == MAX_CIRCUITS) {
                circuit.finish();
                quietest.remove();
                return;
            }
        }
    }

    private static void reportInvalid(Step step) {
        Pdu.Defect defect = Pdu.defect(step.bytes());
        if (defect == null) {
            return;
        }
        boolean known = defect == Pdu.Defect.SHORT_ENDAK || defect == Pdu.Defect.SD_WITH_POLL;
        step.report(known ? SscopFindings.DIALECT : SscopFindings.INVALID_PDU, defect.explain(step.bytes()));
        if (defect != Pdu.Defect.UNKNOWN_TYPE) {
            step.annotate(SscopVariables.RAISES, ErrorCode.U.name());
        }
    }

    private void onUndirected(Step step, @Nullable PduType type) {
        Undirected connection = undirected.get(step.source());
        if (type == null) {
            if (connection != null) {
                connection.file(step);
            }
            return;
        }
        if (connection == null ? undirected.size() < MAX_CIRCUITS : !connection.takes(step, type)) {
            connection = new Undirected(recorder, step, type);
            undirected.put(step.source(), connection);
        }
        if (connection != null) {
            connection.onPdu(step, type);
        }
    }

    /** Two addresses in either order. One is reused for look-ups; those in the map never change. */
    private static final class Pair {
        private Address one = Address.NONE;
        private Address other = Address.NONE;

        Pair set(Address one, Address other) {
            this.one = one;
            this.other = other;
            return this;
        }

        @Override
        public boolean equals(Object object) {
            return object instanceof Pair that
                    && ((one.equals(that.one) && other.equals(that.other))
                            || (one.equals(that.other) && other.equals(that.one)));
        }

        @Override
        public int hashCode() {
            return one.hashCode() + other.hashCode();
        }
    }
}
