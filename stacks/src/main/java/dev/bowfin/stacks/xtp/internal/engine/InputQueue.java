package dev.bowfin.stacks.xtp.internal.engine;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.SORT;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.xtp.internal.XtpView;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.xtp.internal.XtpParameters;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/** The packets that wait for a host which processes only so many bytes a second. The highest sort goes first (2.2.5). */
final class InputQueue {
    static final int MOST_WAITING = 1024;

    /** The priority of a packet without SORT. */
    private static final int UNSORTED = -1;

    private final Pace pace;
    private final Receiver receiver;
    private final boolean unlimited;
    private final TreeMap<Integer, ArrayDeque<Arrival>> waiting = new TreeMap<>();
    private final XtpView packet = new XtpView();
    private int count;

    InputQueue(Wire wire, Receiver receiver) {
        long rate = wire.setup.parameters().get(XtpParameters.INPUT_RATE);
        this.receiver = receiver;
        pace = new Pace(wire, rate);
        unlimited = rate == 0;
    }

    /** Processes one packet. */
    interface Receiver {
        void receive(Route from, Address to, Bytes message);
    }

    private record Arrival(Route from, Address to, Bytes message) {}

    /** A full queue drops the packet that it would have come to last. */
    void add(Route from, Address to, Bytes message) {
        if (unlimited) {
            receiver.receive(from, to, message);
        } else if (packet.wrap(message, message.length())) {
            waiting.computeIfAbsent(packet.has(SORT) ? packet.sort() : UNSORTED, sort -> new ArrayDeque<>())
                    .add(new Arrival(from, to, packet.bytes().copy()));
            if (++count > MOST_WAITING) {
                take(waiting.firstEntry(), ArrayDeque::removeLast);
            }
        }
    }

    void run() {
        while (count > 0 && pace.allows()) {
            Arrival next = take(waiting.lastEntry(), ArrayDeque::removeFirst);
            pace.charge(next.message().length());
            receiver.receive(next.from(), next.to(), next.message());
        }
        pace.endTurn(count > 0);
    }

    long nextDeadline() {
        return pace.nextDeadline();
    }

    private Arrival take(Map.Entry<Integer, ArrayDeque<Arrival>> level, Function<ArrayDeque<Arrival>, Arrival> end) {
        Arrival taken = end.apply(level.getValue());
        if (level.getValue().isEmpty()) {
            waiting.remove(level.getKey());
        }
        count--;
        return taken;
    }
}
