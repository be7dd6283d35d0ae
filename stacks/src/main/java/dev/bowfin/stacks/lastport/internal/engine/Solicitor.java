package dev.bowfin.stacks.lastport.internal.engine;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.RATING;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.REQUEST_SEQUENCE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SERVICE_CLASS;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.lastport.internal.ChecksumForm;
import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.dissectors.lastport.internal.LastportWriter;
import dev.bowfin.dissectors.lastport.internal.MessageKind;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.lastport.LastportService;
import dev.bowfin.stacks.lastport.internal.LastportParameters;
import dev.bowfin.stacks.lastport.internal.LastportServices;
import dev.bowfin.stacks.lastport.internal.Offer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The Solicitation layer (chapter 3). A solicitation is Running, in table 3-6's sense, while it is in the list. */
final class Solicitor {
    private static final int MAX_RUNNING = 64;

    final Directory directory = new Directory();

    private final Node node;
    private final BiConsumer<Target, Directory.Entry> connect;
    private final List<Solicitation> running = new ArrayList<>();
    private long nextAdvertisement;

    private static final class Solicitation {
        final int id;
        final Target target;
        /** Whether a connect is waiting for the best answer. */
        final boolean connecting;

        long ends;
        long repeatAt;
        int answers;
        int bestRating = -1;
        Directory.@Nullable Entry best;

        Solicitation(int id, Target target, boolean connecting) {
            this.id = id;
            this.target = target;
            this.connecting = connecting;
        }
    }

    Solicitor(Node node, BiConsumer<Target, Directory.Entry> connect) {
        this.node = node;
        this.connect = connect;
        nextAdvertisement = node.wakeAt(node.parameters.get(LastportParameters.ADVERTISE_EVERY) > 0 ? 0 : Engine.NEVER);
    }

    boolean idle() {
        return running.isEmpty();
    }

    void solicit(Target target, long time, boolean connecting) {
        if (running.size() == MAX_RUNNING) {
            throw new Problem(MAX_RUNNING + " solicits are already running", "Wait, or use cancel");
        }
        Solicitation solicitation = new Solicitation(node.newSolicitId(), target, connecting);
        solicitation.ends = node.after(time);
        running.add(solicitation);
        send(solicitation);
    }

    void cancel() {
        running.stream()
                .filter(solicitation -> solicitation.connecting)
                .forEach(solicitation ->
                        node.signal(LastportServices.CONNECT_FAILED.with("reason", "the user cancelled the solicit")));
        running.clear();
    }

    void advertise(int serviceClass, Bytes name, Bytes descriptor) {
        node.beginSolicitation(MessageKind.ADVERTISEMENT, serviceClass, name, descriptor)
                .set(RATING, serviceClass == 0 ? 0 : rating());
        node.multicast();
    }

    /** @param answered whether a circuit has already dealt with it as path maintenance */
    void onMessage(boolean answered) {
        LastportMessage message = node.message;
        if (message.kind() != MessageKind.SOLICIT_REQUEST) {
            Directory.Entry entry = directory.learn(node);
            if (message.kind() == MessageKind.SOLICIT_RESPONSE) {
                running.stream()
                        .filter(each -> each.id == message.get(REQUEST_SEQUENCE))
                        .findFirst()
                        .ifPresent(each -> offered(each, entry));
            }
        } else if (message.get(SERVICE_CLASS) != 0) {
            solicited();
        } else if (!answered) {
            answer(Node.NOTHING, Node.NOTHING, 0);
            node.repeatStop();
        }
    }

    void onTime() {
        if (nextAdvertisement <= node.now) {
            nextAdvertisement = node.now + node.parameters.get(LastportParameters.ADVERTISE_EVERY);
            advertise(0, Node.NOTHING, Node.NOTHING);
        }
        node.wakeAt(nextAdvertisement);
        for (Solicitation solicitation : List.copyOf(running)) {
            if (solicitation.ends <= node.now) {
                running.remove(solicitation);
                end(solicitation);
                continue;
            }
            if (solicitation.repeatAt <= node.now) {
                send(solicitation);
            }
            node.wakeAt(Math.min(solicitation.ends, solicitation.repeatAt));
        }
    }

    private void send(Solicitation solicitation) {
        Target target = solicitation.target;
        node.beginSolicitation(MessageKind.SOLICIT_REQUEST, target.serviceClass(), target.name(), target.descriptor())
                .set(REQUEST_SEQUENCE, solicitation.id);
        node.multicast();
        solicitation.repeatAt = node.after(node.connectTimer);
    }

    private void offered(Solicitation solicitation, Directory.Entry entry) {
        Offer offer = Offer.of(node.message);
        solicitation.repeatAt = Engine.NEVER;
        if (solicitation.answers++ == 0 && solicitation.connecting) {
            solicitation.ends = node.after(node.connectTimer / 5); // time for a better offer
        }
        if (offer.rating() > solicitation.bestRating) {
            solicitation.bestRating = offer.rating();
            solicitation.best = entry;
        }
        Signal signal = offer.addTo(entry.signal(LastportServices.OFFERED));
        node.signal(
                node.message.data().length() == 0
                        ? signal
                        : signal.with("data", node.message.data().copy()));
    }

    private void end(Solicitation solicitation) {
        if (!solicitation.connecting) {
            node.signal(LastportServices.SOLICIT_OVER.with("answers", (long) solicitation.answers));
        } else if (solicitation.best == null) {
            node.signal(
                    LastportServices.CONNECT_FAILED.with("reason", "no server in the work group answered the solicit"));
        } else {
            try {
                connect.accept(solicitation.target, solicitation.best);
            } catch (Problem full) {
                node.signal(LastportServices.CONNECT_FAILED.with("reason", full.reason()));
            }
        }
    }

    private void solicited() {
        LastportMessage request = node.message;
        LastportService.Call call = new LastportService.Call(
                request.sourceNode(), request.get(SERVICE_CLASS), request.serviceName(), request.data());
        LastportService service = node.server ? node.plugIns.find(call) : null;
        Bytes descriptor = service == null ? null : service.solicited(call);
        if (descriptor != null) {
            node.signal(LastportServices.SOLICITED
                    .with("node", request.nodeName())
                    .with("service", call.serviceName())
                    .with("class", (long) call.serviceClass()));
            String name = call.serviceName().isEmpty() && call.data().length() == 0
                    ? node.plugIns.offeredName()
                    : call.serviceName();
            answer(Bytes.of(name.getBytes(StandardCharsets.ISO_8859_1)), descriptor, rating());
        }
    }

    private void answer(Bytes name, Bytes descriptor, int rating) {
        if (name.length() <= 255
                && LastportWriter.size(MessageKind.SOLICIT_RESPONSE, name.length(), descriptor.length())
                        <= node.datagramSize) {
            node.beginSolicitation(MessageKind.SOLICIT_RESPONSE, node.message.get(SERVICE_CLASS), name, descriptor)
                    .set(REQUEST_SEQUENCE, node.message.get(REQUEST_SEQUENCE))
                    .set(RATING, rating);
            node.send(node.arrival, ChecksumForm.NONE);
        }
    }

    private int rating() {
        return node.parameters.getInt(LastportParameters.OWN_RATING);
    }
}
