package dev.bowfin.stacks.xtp.internal.observer;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.MULTI;

import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.xtp.internal.XtpLayout;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Report;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.xtp.internal.Rules;
import dev.bowfin.stacks.xtp.internal.XtpFindings;
import dev.bowfin.stacks.xtp.internal.XtpParameters;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a packet's association as its destination would. A key names one context at one host: at the packet's source,
 * or with RTN at its destination. Each association is entered under the names of its contexts that the trace shows.
 */
final class AssociationIndex {
    /** Associations followed at one time. Past it, old ones that have ended or fallen quiet are finished. */
    static final int MOST_ASSOCIATIONS = 32_768;

    private static final long MIXER = 0x9E3779B97F4A7C15L;
    private static final int MOST_UNPAIRED = 64;
    private static final int MOST_ROWS = 10_000;

    private final Scene scene;
    private final Map<Name, Name> names = new HashMap<>();
    private final Name wanted = new Name(Address.NONE, 0, null, End.INITIATOR);
    private final ArrayDeque<ObservedAssociation> all = new ArrayDeque<>();
    /** Associations of which only one context's key is known, by the host of the other. */
    private final Map<List<Address>, ArrayDeque<ObservedAssociation>> unpaired = new HashMap<>();
    /** The latest multicast association of each group address and of each transmitting host. */
    private final Map<Address, ObservedAssociation> multicast = new HashMap<>();

    private final List<Report.Row> finishedReceivers = new ArrayList<>();

    AssociationIndex(Scene scene) {
        this.scene = scene;
    }

    /** A context's name, and whose it is. Only {@link #wanted} is ever changed, so that a lookup allocates nothing. */
    static final class Name {
        private final @Nullable ObservedAssociation association;
        private final End owner;
        private long key;
        // The host's parts are held here, which spares each lookup a cache miss.
        private long high;
        private long low;
        private int port;

        private Name(Address host, long key, @Nullable ObservedAssociation association, End owner) {
            point(host, key);
            this.association = association;
            this.owner = owner;
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Name name
                    && name.key == key
                    && name.low == low
                    && name.high == high
                    && name.port == port;
        }

        @Override
        public int hashCode() {
            return (int) (((((key * MIXER + low) * MIXER + high) * MIXER + port) * MIXER) >>> 32);
        }

        private Name point(Address host, long anyKey) {
            key = anyKey & ~Rules.RTN;
            high = host.high();
            low = host.low();
            port = host.port();
            return this;
        }

        private End sender(long packetKey) {
            return Rules.isReturnKey(packetKey) ? owner.other() : owner;
        }
    }

    /** Hands the packet to its association, which is started if need be. */
    void observe() {
        Step step = scene.step();
        boolean request = scene.type == XtpType.JOIN && scene.key == 0;
        Name name = request ? null : find(step, scene.key);
        if (request) {
            name = enter(step.source(), scene.seq, groupAt(step.destination()), End.RESPONDER);
        } else if (name == null
                || (scene.type == XtpType.FIRST && (name.owner != End.INITIATOR || !of(name).takesFirst()))) {
            name = stranger(step);
        }
        ObservedAssociation association = of(name);
        End sender = name.sender(scene.key);
        association.observe(sender);
        if (scene.type == XtpType.TCNTL
                && scene.captured(XtpLayout.TRAFFIC_CONTROL_END)
                && Rules.isReturnKey(scene.packet.xkey())) {
            exchange(step, association, sender);
        }
        if (association.isMulticast() && sender == End.INITIATOR && association.learnGroup()) {
            multicast.put(step.destination(), association);
        }
    }

    /** Puts a packet that cannot be used in the conversation that its key names, if there is one. */
    void file(Step step, long key) {
        Name name = find(step, key);
        if (name != null) {
            step.belongsTo(of(name).log, name.sender(key));
        }
    }

    void finish() {
        while (!all.isEmpty()) {
            forget(all.remove());
        }
    }

    List<Report.Row> receivers() {
        return Stream.concat(
                        finishedReceivers.stream(),
                        all.stream().flatMap(association -> association.receivers().stream()))
                .limit(MOST_ROWS)
                .toList();
    }

    private @Nullable Name find(Step step, long key) {
        return names.get(wanted.point(Rules.isReturnKey(key) ? step.destination() : step.source(), key));
    }

    private void exchange(Step step, ObservedAssociation association, End sender) {
        long key = scene.packet.xkey() & ~Rules.RTN;
        Name known = find(step, key);
        if (known != null && known.association == association) {
            association.ambiguous |= known.owner != sender;
            return;
        }
        if (!association.isMulticast() && association.end(sender).key != 0 && !association.inferred) {
            scene.report(
                    XtpFindings.BAD_KEY.as(Severity.WARNING), "xkey differs from the key that this context had before");
        }
        enter(step.source(), key, association, sender);
        stopPairing(association);
    }

    /** Places a packet whose key the trace has not shown. */
    private Name stranger(Step step) {
        boolean returning = Rules.isReturnKey(scene.key);
        Address owner = returning ? step.destination() : step.source();
        boolean first = scene.type == XtpType.FIRST;
        // A receiver's stream is empty, so its control packets have seq 0.
        boolean transmits = !returning || (scene.type != XtpType.DIAG && scene.seq != scene.firstSeq);
        if (scene.has(MULTI)) {
            Address transmitter = transmits ? step.source() : step.destination();
            End whose = transmits && returning ? End.RESPONDER : End.INITIATOR;
            ObservedAssociation known = multicast.get(
                    step.destination().isMulticast() && multicast.containsKey(step.destination())
                            ? step.destination()
                            : transmitter);
            if (known == null || first || (whose == End.INITIATOR && known.end(End.INITIATOR).key != 0)) {
                known = first || scene.type != XtpType.JOIN ? null : awaitingTransmitter();
            }
            ObservedAssociation association = known != null
                    ? known
                    : begin(transmitter, step.destination().isMulticast() ? step.destination() : Address.NONE);
            association.learnTransmitter(transmitter);
            multicast.put(transmitter, association);
            return enter(owner, scene.key, association, whose);
        }
        ObservedAssociation partner = returning ? partner(step) : null;
        if (partner != null) {
            partner.inferred = true;
            stopPairing(partner);
            return enter(
                    owner, scene.key, partner, partner.end(End.INITIATOR).key == 0 ? End.INITIATOR : End.RESPONDER);
        }
        // Only an initiator sends its own key. After an exchange the roles do not show, and the writer is taken for it.
        boolean initiates = scene.type != XtpType.DIAG && transmits;
        ObservedAssociation association =
                initiates ? begin(step.source(), step.destination()) : begin(step.destination(), step.source());
        End sender = initiates ? End.INITIATOR : End.RESPONDER;
        End whose = returning ? sender.other() : sender;
        association.pairing = association.hostsFrom(whose);
        ArrayDeque<ObservedAssociation> waiting =
                unpaired.computeIfAbsent(association.pairing, hosts -> new ArrayDeque<>(2));
        if (waiting.size() == MOST_UNPAIRED) {
            waiting.remove();
        }
        waiting.add(association);
        return enter(owner, scene.key, association, whose);
    }

    /** The one association between these hosts whose numbers fit the packet best; null if none does, or two do. */
    private @Nullable ObservedAssociation partner(Step step) {
        ArrayDeque<ObservedAssociation> waiting = unpaired.get(List.of(step.source(), step.destination()));
        ObservedAssociation best = null;
        long least = Long.MAX_VALUE;
        for (ObservedAssociation candidate : waiting == null ? List.<ObservedAssociation>of() : waiting) {
            long distance = candidate.distance();
            best = distance < least ? candidate : distance == least ? null : best;
            least = Math.min(least, distance);
        }
        return best;
    }

    private ObservedAssociation groupAt(Address group) {
        ObservedAssociation known = multicast.get(group);
        if (known == null || known.hasEnded()) {
            known = begin(Address.NONE, group);
            multicast.put(group, known);
            multicast.put(Address.NONE, known);
        }
        return known;
    }

    /** The group that the latest JOIN request asked for, if nothing has been seen of its transmitter. */
    private @Nullable ObservedAssociation awaitingTransmitter() {
        ObservedAssociation asked = multicast.get(Address.NONE);
        return asked != null && asked.end(End.INITIATOR).key == 0 ? asked : null;
    }

    private ObservedAssociation begin(Address initiator, Address responder) {
        while (all.size() >= MOST_ASSOCIATIONS) {
            ObservedAssociation oldest = all.remove();
            if (oldest.spare()) {
                all.add(oldest);
            } else {
                forget(oldest);
            }
        }
        ObservedAssociation association = new ObservedAssociation(scene, initiator, responder);
        all.add(association);
        return association;
    }

    private Name enter(Address host, long key, ObservedAssociation association, End owner) {
        Name name = new Name(host, key, association, owner);
        Name old = names.get(name);
        if (old != null && old.association == association) {
            return old;
        }
        association.end(owner).key = name.key;
        if (association.names.size() <= 2 * XtpParameters.MOST_RECEIVERS) {
            association.names.add(name);
            names.remove(name);
            names.put(name, name);
        }
        return name;
    }

    private void forget(ObservedAssociation association) {
        association.finish();
        if (finishedReceivers.size() < MOST_ROWS) {
            finishedReceivers.addAll(association.receivers());
        }
        for (Name name : association.names) {
            names.computeIfPresent(name, (same, current) -> current.association == association ? null : current);
        }
        stopPairing(association);
        if (association.isMulticast()) {
            multicast.remove(association.end(End.INITIATOR).host, association);
            multicast.remove(association.end(End.RESPONDER).host, association);
        }
    }

    private void stopPairing(ObservedAssociation association) {
        ArrayDeque<ObservedAssociation> waiting =
                association.pairing == null ? null : unpaired.get(association.pairing);
        if (waiting != null && waiting.removeLastOccurrence(association) && waiting.isEmpty()) {
            unpaired.remove(association.pairing);
        }
        association.pairing = null;
    }

    private static ObservedAssociation of(Name name) {
        return Objects.requireNonNull(name.association);
    }
}
