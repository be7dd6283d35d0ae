package dev.bowfin.stacks.lastport.internal.observer;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.HIGH_VERSION;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.INCARNATION;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.LOW_VERSION;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.NODE_INCARNATION;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SERVICE_CLASS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.VERSION;

import dev.bowfin.dissectors.lastport.internal.ChecksumForm;
import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.dissectors.lastport.internal.MessageKind;
import dev.bowfin.stacks.lastport.internal.LastportFindings;
import dev.bowfin.stacks.lastport.internal.Rules;
import dev.bowfin.stacks.observe.Observer;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Report;
import dev.bowfin.stacks.observe.Step;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Follows LASTport's nodes, circuits and associations through a trace. */
public final class LastportObserver implements Observer {
    /** After this many new things, what has been silent since the last time is forgotten. */
    private static final int GENERATION = 40_000;

    private static final int MAX_LISTED_CIRCUITS = 1000;
    /** A fault that every frame of a sender has is reported this often. */
    static final int MAX_ALIKE = 20;

    private final Scene scene;
    private final NodeIndex nodes;
    private final List<ObservedCircuit> listed = new ArrayList<>();
    private int circuits;
    private int lastSweep;

    public LastportObserver(Recorder recorder) {
        scene = new Scene(recorder);
        nodes = new NodeIndex(scene);
    }

    @Override
    public void onMessage(Step step) {
        LastportMessage message = scene.message;
        String fault = step.layer().fault();
        if (fault != null) {
            step.report(LastportFindings.MALFORMED, fault);
            return;
        }
        if (!message.wrapSound(step.bytes())) {
            return;
        }
        scene.enter(step);
        ChecksumForm form = step.layer().snapped() ? ChecksumForm.NONE : message.checksum();
        if (form == ChecksumForm.BAD) {
            step.report(LastportFindings.BAD_CHECKSUM, "The checksum of this " + scene.title() + " is wrong");
            return;
        }
        ObservedNode from = nodes.sender();
        ObservedNode to = nodes.receiver(from);
        from.noteChecksum(form);
        if (message.kind().isSolicitation()) {
            onSolicitation(from, to);
        } else if (to != null && to != from && message.kind() != MessageKind.LOOP) {
            onCircuitMessage(from, to);
        }
        if (scene.made > GENERATION) {
            nodes.forgetSilentSince(lastSweep);
            lastSweep = scene.frame;
            scene.made = 0;
        }
    }

    @Override
    public void onEnd() {
        nodes.all().forEach(ObservedNode::finish);
    }

    @Override
    public List<Report> reports() {
        return List.of(
                new Report(
                        "LASTport nodes",
                        ObservedNode.COLUMNS,
                        nodes.all().stream()
                                .filter(ObservedNode::hasSpoken)
                                .map(ObservedNode::row)
                                .toList()),
                new Report(
                        "LASTport services",
                        ObservedNode.SERVICE_COLUMNS,
                        nodes.all().stream().flatMap(ObservedNode::serviceRows).toList()),
                new Report(
                        "LASTport circuits and paths",
                        ObservedCircuit.COLUMNS,
                        listed.stream().flatMap(ObservedCircuit::rows).toList()));
    }

    private void onSolicitation(ObservedNode from, @Nullable ObservedNode to) {
        LastportMessage message = scene.message;
        if (!Rules.speaksOurVersion(message)) {
            scene.report(
                    LastportFindings.VERSION_MISMATCH,
                    message.nodeName() + " speaks versions " + message.get(LOW_VERSION) + " to "
                            + message.get(HIGH_VERSION) + ", not 3");
        }
        from.introduce(message.get(NODE_INCARNATION));
        ObservedCircuit circuit = to == null ? null : from.circuitWith(to);
        if (circuit != null && circuit.open() && message.get(SERVICE_CLASS) == 0) {
            circuit.onPathCheck(circuit.sideOf(from));
        }
        from.onSolicitation(to);
    }

    private void onCircuitMessage(ObservedNode from, ObservedNode to) {
        LastportMessage message = scene.message;
        MessageKind kind = message.kind();
        if (kind == MessageKind.START || kind == MessageKind.STACK) {
            from.introduce(message.get(INCARNATION));
            if (message.get(VERSION) != LastportMessage.PROTOCOL_VERSION) {
                scene.report(
                        LastportFindings.VERSION_MISMATCH,
                        "The " + scene.title() + " has version " + message.get(VERSION) + ", not 3");
            }
        }
        ObservedCircuit circuit = kind == MessageKind.START ? circuitForStart(from, to) : circuitFor(from, to);
        if (circuit != null) {
            circuit.onMessage(circuit.sideOf(from));
        }
    }

    private ObservedCircuit circuitForStart(ObservedNode from, ObservedNode to) {
        ObservedCircuit known = from.circuitWith(to);
        if (known == null) {
            return begin(from, to);
        }
        if (known.takesStart(known.sideOf(from))) {
            return known;
        }
        ObservedCircuit before = known.previous;
        if (before != null && before.takesStart(before.sideOf(from))) {
            return before;
        }
        known.supersede(known.sideOf(from));
        return begin(from, to);
    }

    private @Nullable ObservedCircuit circuitFor(ObservedNode from, ObservedNode to) {
        ObservedCircuit known = from.circuitWith(to);
        MessageKind kind = scene.message.kind();
        if (known != null && kind == MessageKind.STACK && known.isStartedAgain(known.sideOf(from))) {
            known.supersede(known.sideOf(to));
            ObservedCircuit next = begin(to, from);
            next.associations.expectFrom(next.first);
            return next;
        }
        if (known != null) {
            if (known.isAddressedBy(known.sideOf(from))) {
                return known;
            }
            ObservedCircuit before = known.previous;
            if (before != null && before.isAddressedBy(before.sideOf(from))) {
                return before;
            }
        }
        if (kind == MessageKind.STOP || (known != null && known.open() && !known.yieldsToStray(known.sideOf(from)))) {
            return null;
        }
        return kind.isRunRequest() ? begin(from, to) : begin(to, from);
    }

    private ObservedCircuit begin(ObservedNode client, ObservedNode server) {
        ObservedCircuit circuit = new ObservedCircuit(scene, ++circuits, client, server);
        ObservedCircuit before = client.join(server, circuit);
        server.join(client, circuit);
        client.lastStarted = circuit;
        if (before != null) {
            before.finish();
            circuit.follow(before);
        }
        if (listed.size() < MAX_LISTED_CIRCUITS) {
            listed.add(circuit);
        }
        return circuit;
    }
}
