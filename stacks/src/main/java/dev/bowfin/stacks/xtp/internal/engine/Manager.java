package dev.bowfin.stacks.xtp.internal.engine;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.END;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.MULTI;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.xtp.internal.XtpAddress;
import dev.bowfin.dissectors.xtp.internal.XtpDiagnostic;
import dev.bowfin.dissectors.xtp.internal.XtpLayout;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.dissectors.xtp.internal.XtpView;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.xtp.internal.ContextState;
import dev.bowfin.stacks.xtp.internal.Rules;
import dev.bowfin.stacks.xtp.internal.XtpParameters;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The context manager (4.2): makes contexts, steers each packet to its own, and keeps their turns and timers. */
final class Manager {
    private static final int MOST_LISTENERS = 256;

    final Wire wire;
    final Contexts contexts;
    final Addressing addressing;
    final InputQueue arrivals;

    private final Scheduler scheduler;
    private final List<Listener> listeners = new ArrayList<>();
    private final List<Bridge> bridges = new ArrayList<>();
    private final Consumer<Context> touch = this::touch;
    private final XtpView packet = new XtpView();
    /** No context's timer expires before this; one that was stopped since costs an early wake-up. */
    private long earliest = Engine.NEVER;

    Manager(Wire wire, Settings settings) {
        this.wire = wire;
        contexts = new Contexts(wire);
        addressing = new Addressing(wire, settings);
        scheduler = new Scheduler(wire);
        arrivals = new InputQueue(wire, this::receive);
    }

    void listen(Listener listener) {
        if (listeners.size() == MOST_LISTENERS) {
            throw new Problem(MOST_LISTENERS + " contexts are listening already", "Use one that clones");
        }
        listeners.add(listener);
    }

    int listeners() {
        return listeners.size();
    }

    void stopListening() {
        listeners.clear();
    }

    /** Makes a transmitter the sequencer of an ordered group. */
    void sequence(Transmitter group) {
        bridges.add(new Bridge(group));
    }

    /** Brings a context up to date after an event. */
    void touch(Context context) {
        context.settle();
        if (context.is(ContextState.QUIESCENT)) {
            contexts.remove(context);
        } else {
            scheduler.offer(context);
            earliest = Math.min(earliest, context.timers.nextDeadline());
        }
    }

    /** Ends a call of the engine: processes the packets whose turn has come, and sends the data that can leave. */
    void finish() {
        arrivals.run();
        if (!bridges.isEmpty()) {
            bridges.removeIf(bridge -> !bridge.update(touch));
        }
        scheduler.run(touch);
    }

    void onTime() {
        addressing.onTime();
        if (earliest <= wire.now) {
            earliest = Engine.NEVER;
            for (Context context : List.copyOf(contexts.all())) {
                if (context.timers.nextDeadline() <= wire.now) {
                    context.onTime();
                    touch(context);
                } else {
                    earliest = Math.min(earliest, context.timers.nextDeadline());
                }
            }
        }
    }

    long nextDeadline() {
        return Math.min(
                Math.min(earliest, arrivals.nextDeadline()),
                Math.min(scheduler.nextDeadline(), addressing.nextDeadline()));
    }

    /** A packet that fails its checksum, or is of no known type, is dropped without a word (4.6.1). */
    private void receive(Route from, Address to, Bytes message) {
        XtpType type =
                packet.wrap(message, message.length()) && XtpLayout.checksumGood(packet.bytes()) ? packet.type() : null;
        if (type == null || type == XtpType.JCNTL) {
            return;
        } else if (type == XtpType.FIRST) {
            first(from, to);
            return;
        } else if (type == XtpType.JOIN) {
            join(from, to);
            return;
        }
        boolean sound = XtpLayout.fault(packet.bytes(), type, packet.length()) == null;
        if (type == XtpType.DIAG && sound && packet.code() == XtpDiagnostic.ADDRESS_RESOLUTION) {
            addressing.receive(from, packet);
            return;
        }
        List<Context> found = contexts.find(from, packet.key());
        // No DIAG answers another, or a multicast packet for which there is no context (3.7, 5.4.3).
        boolean answerable =
                type != XtpType.DIAG && !to.isMulticast() && !packet.has(MULTI | END) && packet.key() << 1 != 0;
        if (answerable && found.isEmpty()) {
            refuse(from, XtpDiagnostic.INVALID_CONTEXT, XtpDiagnostic.UNSPECIFIED);
        } else if (answerable && !sound && type == XtpType.TCNTL) {
            refuse(from, XtpDiagnostic.REQUEST_REFUSED, XtpDiagnostic.MALFORMED_TRAFFIC);
        } else if (answerable && !sound) {
            refuse(
                    from,
                    XtpDiagnostic.PROTOCOL_ERROR,
                    type == XtpType.ECNTL ? XtpDiagnostic.INVALID_RETRANSMISSION : XtpDiagnostic.UNSPECIFIED);
        } else if (sound) {
            deliver(found, from, to, type);
        }
    }

    private void deliver(List<Context> found, Route from, Address to, XtpType type) {
        for (Context context : found) {
            if (context.is(ContextState.UNSENT) || (context.key() == 0 && type != XtpType.DIAG)) {
                continue;
            }
            if (type == XtpType.DIAG) {
                context.diagnosed(from, packet);
            } else {
                context.receive(from, to.isMulticast(), packet, type);
            }
            if (type == XtpType.TCNTL) {
                contexts.translate(context);
            }
            touch(context);
        }
    }

    private void first(Route from, Address to) {
        if (packet.key() <= 0) {
            return;
        }
        int refusal = Listener.unreadable(packet);
        List<Context> known = contexts.find(from, packet.key());
        if (refusal == 0 && !known.isEmpty()) {
            deliver(known, from, to, XtpType.FIRST);
            return;
        } else if (contexts.hasJustEnded(from, packet.key()) || joining(to) != null) {
            return;
        }
        refusal = refusal != 0 ? refusal : match(from, to);
        if (refusal != 0 && !packet.has(MULTI) && !to.isMulticast()) {
            refuse(from, XtpDiagnostic.CONTEXT_REFUSED, refusal);
        }
    }

    /** Gives a FIRST to the first listener that accepts it or, in multicast, to all. Returns the refusal, or 0. */
    private int match(Route from, Address to) {
        boolean multicast = packet.has(MULTI);
        int refusal = XtpDiagnostic.NO_LISTENER;
        List<Listener> candidates = candidates(multicast);
        for (Listener listener : candidates) {
            int verdict = listener.judge(from, to, packet);
            if (verdict != 0) {
                refusal = Listener.further(refusal, verdict);
                continue;
            } else if (!contexts.makeRoom()) {
                return XtpDiagnostic.NO_RESOURCE;
            }
            if (!listener.settings().get(XtpParameters.CLONE)) {
                listeners.remove(listener);
            }
            Endpoint context = contexts.add(
                    listener.settings(),
                    packet.traffic(XtpType.FIRST).service(),
                    packet.address(XtpType.FIRST),
                    from,
                    multicast,
                    false,
                    start -> new Endpoint(start, multicast ? to : null));
            bridges.stream()
                    .filter(bridge ->
                            bridge.group() instanceof Transmitter && bridge.group().settings == listener.settings())
                    .forEach(bridge -> bridge.attach(context));
            if (multicast
                    && candidates.stream()
                                    .filter(other -> other.judge(from, to, packet) == 0)
                                    .count()
                            > 1) {
                context.shareHost();
            }
            activate(context, from, to, XtpType.FIRST);
            if (!multicast) {
                return 0;
            }
        }
        return refusal;
    }

    /** A sequencer listens for its members' back-channels ahead of every other listener. */
    private List<Listener> candidates(boolean multicast) {
        List<Listener> all = new ArrayList<>();
        for (Bridge bridge : bridges) {
            if (!multicast && bridge.group() instanceof Transmitter) {
                all.add(new Listener(bridge.group().settings, null));
            }
        }
        all.addAll(listeners);
        return all;
    }

    private void activate(Endpoint context, Route from, Address to, XtpType type) {
        XtpAddress address = packet.address(type);
        context.accept(from, to.isMulticast(), packet, type);
        contexts.translate(context);
        touch(context);
        boolean member = context.isMulticast()
                && context.settings.get(XtpParameters.GROUP_ROLE) == XtpParameters.GroupRole.MEMBER;
        if (member && context.isLive() && contexts.makeRoom()) {
            Address sequencer = address.source().withPort(address.destination().port());
            Address local = addressing
                    .segment(context.settings, sequencer, contexts.nextPort())
                    .source();
            XtpAddress back = new XtpAddress(address.domain(), address.format(), sequencer, local);
            Endpoint channel =
                    contexts.add(context.settings, 0, back, from, false, true, start -> new Endpoint(start, null));
            Bridge bridge = new Bridge(context);
            bridge.attach(channel);
            bridges.add(bridge);
            channel.start();
            touch(channel);
        }
    }

    /** Only a transmitter answers a request, and only a context that asked takes the answer (5.3.4). */
    private void join(Route from, Address to) {
        if (XtpLayout.addressFault(packet.bytes(), XtpType.JOIN, packet.length()) != null) {
            return;
        }
        XtpAddress address = packet.address(XtpType.JOIN);
        boolean request = packet.key() == 0 && Rules.isReturnKey(packet.seq());
        boolean answer = packet.key() > 0
                && XtpLayout.fault(packet.bytes(), XtpType.JOIN, packet.length()) == null
                && contexts.find(from, packet.key()).stream().noneMatch(Context::isLive);
        for (Context context : List.copyOf(contexts.all())) {
            if (!context.isLive() || context.is(ContextState.UNSENT) || !sameGroup(context.address, address)) {
                continue;
            }
            if (request
                    && context instanceof Transmitter transmitter
                    && (!to.isMulticast() || to.equals(context.route.peer()))) {
                transmitter.join(from, packet);
                touch(transmitter);
                return;
            } else if (answer && context instanceof Endpoint joiner && joiner.gathering()) {
                activate(joiner, from, to, XtpType.JOIN);
                return;
            }
        }
    }

    /** Several IP groups share one MAC address, so hosts are left to the link's address and only ports compared. */
    private static boolean sameGroup(XtpAddress ours, XtpAddress theirs) {
        return theirs.destination().kind() == Address.Kind.NONE
                || ours.destination().port() == theirs.destination().port();
    }

    /** The context that is asking to join a group; null if none is. */
    private @Nullable Context joining(Address group) {
        for (Context context : group.isMulticast() ? contexts.all() : List.<Context>of()) {
            if (context instanceof Endpoint joiner && joiner.gathering() && group.equals(joiner.group)) {
                return joiner;
            }
        }
        return null;
    }

    private void refuse(Route to, int code, int value) {
        wire.refuse(to, packet.key() ^ Rules.RTN, packet, code, value);
    }
}
