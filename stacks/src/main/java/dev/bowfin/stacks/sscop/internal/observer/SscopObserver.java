package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.sscop.internal.Pdu;
import dev.bowfin.dissectors.sscop.internal.PduType;
import dev.bowfin.dissectors.sscop.internal.SscopProtocol;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.internal.Fingerprint;
import dev.bowfin.stacks.observe.Observer;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.sscop.internal.ErrorCode;
import dev.bowfin.stacks.sscop.internal.SscopFindings;
import dev.bowfin.stacks.sscop.internal.SscopParameters;
import dev.bowfin.stacks.sscop.internal.SscopVariables;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import java.util.HashMap;
import java.util.Iterator;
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
    private final Long2ObjectLinkedOpenHashMap<ObservedCircuit> circuits = new Long2ObjectLinkedOpenHashMap<>();
    private final Map<Address, Undirected> undirected = new HashMap<>();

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
        long source = Fingerprint.of(step.source());
        long destination = Fingerprint.of(step.destination());
        if (source == destination) {
            onUndirected(step, type);
            return;
        }
        long ends = Fingerprint.with(Math.min(source, destination), Math.max(source, destination));
        ObservedCircuit circuit = circuits.getAndMoveToLast(ends);
        if (type != null && type != PduType.UD && type != PduType.MD) {
            (circuit == null ? open(ends) : circuit).onPdu(step, source, type);
        } else if (circuit != null) {
            circuit.file(step, source);
        }
    }

    @Override
    public void onEnd() {
        circuits.values().forEach(ObservedCircuit::finish);
    }

    private ObservedCircuit open(long ends) {
        if (circuits.size() >= MANY_CIRCUITS) {
            makeWay();
        }
        ObservedCircuit circuit = new ObservedCircuit(recorder, maxDelay);
        circuits.put(ends, circuit);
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
}
