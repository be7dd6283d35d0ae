package dev.bowfin.stacks.lastport.internal.observer;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.DST_ASB;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SRC_ASB;

import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.dissectors.lastport.internal.MessageKind;
import dev.bowfin.stacks.lastport.internal.LastportFindings;
import dev.bowfin.stacks.observe.End;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The associations on one circuit. A Run message bears only its receiver's id, so each is filed under both. */
final class AssociationIndex {
    private static final int MAX_HALF_KNOWN = 16;

    private final Scene scene;
    private final ObservedCircuit circuit;
    private final Map<Integer, ObservedAssociation> byId = new HashMap<>(4);
    private final Set<ObservedAssociation> all = new LinkedHashSet<>(2);
    /** Those of which only one id has been seen. */
    private final List<ObservedAssociation> halfKnown = new ArrayList<>(1);
    /** The one that a Start stands for until its Connect Request comes. */
    private @Nullable ObservedAssociation expected;

    private @Nullable ObservedAssociation newest;
    /** That of the last Run message, which saves a look-up. */
    private @Nullable ObservedAssociation latest;

    AssociationIndex(Scene scene, ObservedCircuit circuit) {
        this.scene = scene;
        this.circuit = circuit;
    }

    void expectFrom(ObservedCircuit.Side client) {
        expected = create(client);
        expected.expect();
    }

    /** Puts a frame of the circuit itself in a conversation. */
    void file(ObservedCircuit.Side sender) {
        if (newest != null) {
            newest.file(sender);
        }
    }

    void onMessage(ObservedCircuit.Side sender) {
        LastportMessage message = scene.message;
        boolean request = message.kind().isRunRequest();
        boolean connect = message.kind() == MessageKind.CONNECT_REQUEST;
        ObservedCircuit.Side client = request ? sender : circuit.other(sender);
        int id = message.get(DST_ASB);
        if (connect != (id == 0)) {
            file(sender);
            scene.report(LastportFindings.BAD_ASSOCIATION_ID, scene.title() + " has DST_ASB_ID " + id);
            return;
        }
        End owner = request && !connect ? End.RESPONDER : End.INITIATOR;
        id = connect ? message.get(SRC_ASB) : id;
        ObservedAssociation association = latest != null && latest.client == client && latest.id(owner) == id
                ? latest
                : byId.get(key(client, owner, id));
        if (association == null || (connect && association.isOver())) {
            association = connect ? begin(client) : adopt(client, owner);
            name(association, owner, id);
        }
        if (message.kind() == MessageKind.CONNECT_RESPONSE && association.id(End.RESPONDER) != message.get(SRC_ASB)) {
            name(association, End.RESPONDER, message.get(SRC_ASB));
        }
        latest = association;
        association.onMessage(sender);
    }

    boolean anyOpen() {
        return all.stream().anyMatch(ObservedAssociation::isOpen);
    }

    void end(String why, boolean orderly) {
        all.forEach(association -> association.onCircuitDown(why, orderly));
    }

    /** Says why the expected association never came. */
    void explain(String why, int frame) {
        if (expected != null) {
            expected.log.verdict(why, frame);
        }
    }

    void finish() {
        all.forEach(ObservedAssociation::finish);
    }

    void forgetSilentSince(int frame) {
        Predicate<ObservedAssociation> silent = association -> association.lastFrame < frame;
        all.stream().filter(silent).forEach(ObservedAssociation::forget);
        latest = null;
        all.removeIf(silent);
        byId.values().removeIf(silent);
        halfKnown.removeIf(silent);
    }

    private int key(ObservedCircuit.Side client, End owner, int id) {
        return id << 2 | owner.ordinal() << 1 | (client == circuit.first ? 0 : 1);
    }

    private void name(ObservedAssociation association, End owner, int id) {
        association.name(owner, id);
        byId.put(key(association.client, owner, id), association);
        halfKnown.remove(association);
        if (association.id(owner.other()) < 0) {
            halfKnown.removeIf(ObservedAssociation::isOver);
            if (halfKnown.size() < MAX_HALF_KNOWN) {
                halfKnown.add(association);
            }
        }
    }

    /** The association for an id that no connect in the trace gave out. */
    private ObservedAssociation adopt(ObservedCircuit.Side client, End owner) {
        List<ObservedAssociation> candidates = halfKnown.stream()
                .filter(each -> each.client == client && each.id(owner) < 0 && !each.isRefused())
                .toList();
        for (ObservedAssociation candidate : candidates) {
            if (scene.message.kind() == MessageKind.CONNECT_RESPONSE) {
                if (candidate.id(End.RESPONDER) == scene.message.get(SRC_ASB)) {
                    return candidate;
                }
            } else if (candidates.size() == 1 || candidate.awaits()) {
                candidate.guessed = true;
                return candidate;
            }
        }
        ObservedAssociation association = begin(client);
        association.joinLate(circuit.startSeen());
        return association;
    }

    private ObservedAssociation begin(ObservedCircuit.Side client) {
        ObservedAssociation association = expected;
        if (association == null || association.client != client) {
            return create(client);
        }
        expected = null;
        newest = association;
        all.add(association);
        return association;
    }

    private ObservedAssociation create(ObservedCircuit.Side client) {
        newest = new ObservedAssociation(scene, circuit, client);
        all.add(newest);
        scene.made++;
        return newest;
    }
}
