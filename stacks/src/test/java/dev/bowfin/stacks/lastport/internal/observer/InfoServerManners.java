package dev.bowfin.stacks.lastport.internal.observer;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.REFERENCE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SEQUENCE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SLOT;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.lastport.internal.MessageKind;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.Setup;
import dev.bowfin.stacks.engine.Signal;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * An engine with the two habits of DEC's InfoServer that make a trace hard to read: every reference is zero, and after
 * {@link #forget} it gives out the same ids again. It must run without checksums.
 */
final class InfoServerManners implements Engine {
    private final Setup setup;
    private final Map<List<Integer>, Integer> references = new HashMap<>();
    private Engine engine;

    private InfoServerManners(Setup setup) {
        this.setup = setup;
        engine = Stacks.named("lastport").engine(setup);
    }

    /** LASTport with such engines, each of which is also added to the list. */
    static Stack stack(List<InfoServerManners> made) {
        return (Stack) Proxy.newProxyInstance(
                Stack.class.getClassLoader(), new Class<?>[] {Stack.class}, (proxy, method, arguments) -> {
                    if (!method.getName().equals("engine")) {
                        return method.invoke(Stacks.named("lastport"), arguments);
                    }
                    made.add(new InfoServerManners((Setup) arguments[0]));
                    return made.get(made.size() - 1);
                });
    }

    void forget() {
        engine = Stacks.named("lastport").engine(setup);
    }

    @Override
    public void onMessage(Route from, Address to, Bytes message, long now, Output out) {
        Bytes taken = message.copy();
        MessageKind kind = MessageKind.of(taken);
        if (kind == MessageKind.DATA_RESPONSE || kind == MessageKind.RESYNC_RESPONSE) {
            REFERENCE.write(taken, references.getOrDefault(key(taken), 0));
        }
        engine.onMessage(from, to, taken, now, plain(out));
    }

    @Override
    public void onRequest(Request request, long now, Output out) {
        engine.onRequest(request, now, plain(out));
    }

    @Override
    public void onTime(long now, Output out) {
        engine.onTime(now, plain(out));
    }

    @Override
    public long nextDeadline() {
        return engine.nextDeadline();
    }

    @Override
    public boolean idle() {
        return engine.idle();
    }

    @Override
    public void inspect(Inspector out) {
        engine.inspect(out);
    }

    private static List<Integer> key(Bytes message) {
        return List.of(SLOT.readInt(message), SEQUENCE.readInt(message));
    }

    private Output plain(Output out) {
        return new Output() {
            @Override
            public void send(Route to, Bytes message) {
                Bytes sent = message.copy();
                if (MessageKind.of(sent) == MessageKind.DATA_REQUEST) {
                    references.put(key(sent), REFERENCE.readInt(sent));
                    REFERENCE.write(sent, 0);
                }
                out.send(to, sent);
            }

            @Override
            public void signal(Signal signal) {
                out.signal(signal);
            }
        };
    }
}
