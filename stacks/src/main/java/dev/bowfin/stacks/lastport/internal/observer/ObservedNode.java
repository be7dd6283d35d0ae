package dev.bowfin.stacks.lastport.internal.observer;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.CLIENT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.COMPANY;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.CUR_VERSION;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.ECO;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.ECO_LEVEL;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.NODE_FLAGS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.PRODUCT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.PURGE_PATHS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.REQUEST_SEQUENCE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SERVER;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SERVICE_CLASS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.VERSION;

import dev.bowfin.dissectors.lastport.internal.ChecksumForm;
import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.dissectors.lastport.internal.MessageKind;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.engine.internal.Fingerprint;
import dev.bowfin.stacks.lastport.internal.LastportFindings;
import dev.bowfin.stacks.lastport.internal.Offer;
import dev.bowfin.stacks.lastport.internal.Rules;
import dev.bowfin.stacks.observe.Report;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.observe.Traffic;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A node as the trace shows it, with its services and the solicits that it has made. */
final class ObservedNode {
    static final List<String> COLUMNS =
            List.of("Node", "Id", "Addresses", "Roles", "Version", "Product", "Incarnation", "Restarts");
    static final List<String> SERVICE_COLUMNS = List.of("Service", "Class", "Node", "Rating");

    private static final String UNKNOWN = "unknown";
    private static final int MAX_ADDRESSES = 16;
    private static final int MAX_OFFERS = 256;
    private static final int MAX_SOLICITS = 16;
    /** DEC's InfoServer waits up to about 1.5 s before it answers. */
    private static final long SOLICIT_PATIENCE = 2 * Rules.SECOND;

    final Map<ObservedNode, ObservedCircuit> circuits = new LinkedHashMap<>(2);
    final List<Address> addresses = new ArrayList<>(1);
    long id = -1;
    int lastFrame;

    @Nullable
    ObservedCircuit lastStarted;

    private final Scene scene;
    private final Map<List<Object>, Offered> offers = new LinkedHashMap<>();
    /** The circuits that a restart would end. */
    private final List<ObservedCircuit> sinceRestart = new ArrayList<>(1);

    private final List<Solicit> solicits = new ArrayList<>();

    /** The last look-up in {@link #circuits}; a change to those clears the peer. */
    private @Nullable ObservedNode latestPeer;

    private @Nullable ObservedCircuit latestCircuit;
    private String name = "";
    private int firstFrame;
    private int roles;
    private int version = -1;
    private int eco;
    private int product = -1;
    private int company;
    private int incarnation = -1;
    private int formerIncarnation = -1;
    private int incarnationFrame;
    private int restarts;
    private int specifiedChecksums;
    private boolean rateUncovered;

    private record Offered(Offer offer, int frame) {}

    private static final class Solicit {
        final int id;
        final @Nullable ObservedNode to;
        final Offer sought;
        final int firstFrame;
        int lastFrame;
        boolean answered;

        Solicit(int id, @Nullable ObservedNode to, Offer sought, int frame) {
            this.id = id;
            this.to = to;
            this.sought = sought;
            this.firstFrame = frame;
        }
    }

    ObservedNode(Scene scene) {
        this.scene = scene;
    }

    boolean hasSpoken() {
        return id >= 0;
    }

    /** Its id or, until that is known, its address. */
    String label() {
        return hasSpoken() ? Rules.nodeId(id) : addresses.get(0).toString();
    }

    String name() {
        return name.isEmpty() ? label() : name;
    }

    void identify(long sourceNode) {
        id = sourceNode;
        firstFrame = scene.frame;
    }

    void addAddress(Address address) {
        if (!addresses.contains(address)) {
            if (addresses.size() == MAX_ADDRESSES) {
                addresses.remove(0);
            }
            addresses.add(address);
        }
    }

    boolean hasAddress(long fingerprint) {
        return addresses.stream().anyMatch(address -> Fingerprint.of(address) == fingerprint);
    }

    @Nullable
    ObservedCircuit circuitWith(ObservedNode peer) {
        if (peer != latestPeer) {
            latestPeer = peer;
            latestCircuit = circuits.get(peer);
        }
        return latestCircuit;
    }

    /** Returns the circuit that it had with this peer before, if any. */
    @Nullable
    ObservedCircuit join(ObservedNode peer, ObservedCircuit circuit) {
        sinceRestart.add(circuit);
        latestPeer = null;
        return circuits.put(peer, circuit);
    }

    /** Takes over the circuits of what has turned out to be another of its adapters. */
    void absorb(ObservedNode adapter) {
        adapter.circuits.forEach((peer, circuit) -> {
            peer.circuits.remove(adapter);
            peer.latestPeer = null;
            ObservedCircuit own = circuits.get(peer);
            if (peer == this || (own != null && own.open())) {
                circuit.finish();
                return;
            }
            if (own != null) {
                own.finish();
            }
            circuit.replace(adapter, this);
            join(peer, circuit);
            peer.circuits.put(this, circuit);
        });
    }

    void noteChecksum(ChecksumForm form) {
        if (form == ChecksumForm.SPECIFICATION && specifiedChecksums++ < LastportObserver.MAX_ALIKE) {
            scene.report(
                    LastportFindings.CHECKSUM_FORM,
                    "The checksum has the specification's form, which DEC's InfoServer drops");
        } else if (form == ChecksumForm.DEC_WITHOUT_RATE && !rateUncovered) {
            rateUncovered = true;
            scene.report(
                    LastportFindings.CHECKSUM_WITHOUT_RATE,
                    "The checksums of " + name() + " do not cover the rate fields");
        }
    }

    /** Takes a message that names its sender and its incarnation. */
    void introduce(int claimed) {
        LastportMessage message = scene.message;
        boolean solicitation = message.kind().isSolicitation();
        name = message.nodeName();
        version = message.get(solicitation ? CUR_VERSION : VERSION);
        eco = message.get(solicitation ? ECO_LEVEL : ECO);
        if (solicitation) {
            roles = message.get(NODE_FLAGS);
        } else {
            product = message.get(PRODUCT);
            company = message.get(COMPANY);
        }
        if (claimed == formerIncarnation) {
            return; // delayed from before the restart
        }
        if (incarnation >= 0 && claimed != incarnation) {
            restarts++;
            formerIncarnation = incarnation;
            scene.report(
                    LastportFindings.NODE_RESTARTED,
                    name() + " has restarted: its incarnation was " + incarnation + " and is " + claimed,
                    incarnationFrame);
            sinceRestart.forEach(circuit -> circuit.end(name() + " restarted", false));
            sinceRestart.clear();
        }
        incarnation = claimed;
        incarnationFrame = scene.frame;
    }

    void onSolicitation(@Nullable ObservedNode to) {
        Offer offer = Offer.of(scene.message);
        int sequence = scene.message.get(REQUEST_SEQUENCE);
        if (offer.serviceClass() == 0) {
            scene.step().traffic(scene.message.is(PURGE_PATHS) ? Traffic.CONTROL : Traffic.IDLE);
        }
        if (scene.message.kind() == MessageKind.SOLICIT_REQUEST) {
            solicit(sequence, to, offer);
            return;
        }
        if (offer.serviceClass() != 0 && offers.size() < MAX_OFFERS) {
            scene.made +=
                    offers.put(List.of(offer.serviceClass(), offer.name()), new Offered(offer, scene.frame)) == null
                            ? 1
                            : 0;
        }
        if (to != null && scene.message.kind() == MessageKind.SOLICIT_RESPONSE) {
            to.answer(sequence, this, offer.serviceClass());
        }
    }

    void forgetSilentSince(int frame) {
        if (lastFrame < frame) {
            finish();
        }
        for (Iterator<ObservedCircuit> each = circuits.values().iterator(); each.hasNext(); ) {
            if (each.next().forgetSilentSince(frame)) {
                each.remove();
            }
        }
        latestPeer = null;
        latestCircuit = null;
        sinceRestart.clear();
        sinceRestart.addAll(circuits.values());
    }

    /** Reports what was left unanswered. */
    void finish() {
        solicits.forEach(this::judge);
        solicits.clear();
        circuits.values().forEach(ObservedCircuit::finish);
    }

    Report.Row row() {
        String client = (roles & CLIENT.mask()) == 0 ? "" : "client";
        String server = (roles & SERVER.mask()) == 0 ? "" : "server";
        return new Report.Row(
                List.of(
                        name,
                        label(),
                        addresses.stream().map(Address::toString).collect(Collectors.joining(", ")),
                        client.isEmpty() && server.isEmpty()
                                ? UNKNOWN
                                : client + (client.isEmpty() || server.isEmpty() ? "" : ", ") + server,
                        version < 0 ? UNKNOWN : version + "." + eco,
                        productName(),
                        incarnation < 0 ? UNKNOWN : String.valueOf(incarnation),
                        String.valueOf(restarts)),
                List.of(firstFrame));
    }

    Stream<Report.Row> serviceRows() {
        return offers.values().stream()
                .map(each -> new Report.Row(
                        List.of(
                                each.offer.name(),
                                serviceClass(each.offer.serviceClass()),
                                name(),
                                String.valueOf(each.offer.rating())),
                        List.of(each.frame)));
    }

    static String serviceClass(int number) {
        String meaning = SERVICE_CLASS.labels().name(number);
        return meaning == null ? String.valueOf(number) : number + " (" + meaning + ")";
    }

    /** Only a Start or Stack names the product. */
    private String productName() {
        String model = company == 0 || product == 0 ? PRODUCT.labels().name(product) : null;
        return product < 0 ? UNKNOWN : model != null ? model : "type " + product + " of company " + company;
    }

    private void solicit(int sequence, @Nullable ObservedNode to, Offer sought) {
        for (Solicit known : solicits) {
            if (known.id == sequence && known.to == to && known.sought.equals(sought) && !known.answered) {
                scene.step().repeats(known.firstFrame);
                known.lastFrame = scene.frame;
                return;
            }
        }
        if (solicits.size() == MAX_SOLICITS) {
            judge(solicits.remove(0));
        }
        Solicit solicit = new Solicit(sequence, to, sought, scene.frame);
        solicit.lastFrame = scene.frame;
        solicits.add(solicit);
    }

    /** A request that went out on several paths is one request, so each answer counts for all of them. */
    private void answer(int sequence, ObservedNode from, int serviceClass) {
        int request = 0;
        for (Solicit solicit : solicits) {
            boolean addressed = solicit.to == null || solicit.to == from || !solicit.to.hasSpoken();
            if (solicit.id == sequence && addressed && solicit.sought.serviceClass() == serviceClass) {
                solicit.answered = true;
                request = solicit.lastFrame;
            }
        }
        scene.step().answers(request);
    }

    private void judge(Solicit solicit) {
        if (solicit.answered || !scene.waitedSince(solicit.firstFrame, SOLICIT_PATIENCE)) {
            return;
        }
        Offer sought = solicit.sought;
        int again = solicit.lastFrame == solicit.firstFrame ? 0 : solicit.lastFrame;
        if (sought.serviceClass() == 0) {
            scene.recorder.report(
                    solicit.firstFrame,
                    LastportFindings.UNANSWERED_SOLICIT.as(Severity.NOTE),
                    "The trace has no answer to this path check",
                    again);
        } else {
            scene.recorder.report(
                    solicit.firstFrame,
                    LastportFindings.UNANSWERED_SOLICIT,
                    "No server answered the solicit for "
                            + (sought.name().isEmpty() ? "any service" : "\"" + sought.name() + "\"") + " of class "
                            + serviceClass(sought.serviceClass()),
                    again);
        }
    }
}
