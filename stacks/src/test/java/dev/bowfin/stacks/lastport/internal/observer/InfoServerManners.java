package dev.bowfin.stacks.lastport.internal.observer;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.REFERENCE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SEQUENCE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SLOT;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.lastport.internal.MessageKind;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.Setup;
import dev.bowfin.stacks.testing.ForwardingEngine;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * An engine with the two habits of DEC's InfoServer that make a trace hard to read: every reference is zero, and after
 * a restart it gives out the same ids again. It must run without checksums.
 */
final class InfoServerManners extends ForwardingEngine {
    private final Map<List<Integer>, Integer> references = new HashMap<>();

    private InfoServerManners(Setup setup) {
        super(Stacks.named("lastport")
                .engine(new Setup(setup.role(), setup.links(), setup.parameters(), 4, setup.inbox())));
    }

    /** LASTport with such engines. */
    static Stack stack() {
        return (Stack) Proxy.newProxyInstance(
                Stack.class.getClassLoader(),
                new Class<?>[] {Stack.class},
                (proxy, method, arguments) -> method.getName().equals("engine")
                        ? new InfoServerManners((Setup) arguments[0])
                        : method.invoke(Stacks.named("lastport"), arguments));
    }

    @Override
    public void onMessage(Route from, Address to, Bytes message, long now, Output out) {
        Bytes taken = message.copy();
        MessageKind kind = MessageKind.of(taken);
        if (kind == MessageKind.DATA_RESPONSE || kind == MessageKind.RESYNC_RESPONSE) {
            REFERENCE.write(taken, references.getOrDefault(key(taken), 0));
        }
        super.onMessage(from, to, taken, now, out);
    }

    @Override
    protected void send(Route to, Bytes message, Output out) {
        Bytes sent = message.copy();
        if (MessageKind.of(sent) == MessageKind.DATA_REQUEST) {
            references.put(key(sent), REFERENCE.readInt(sent));
            REFERENCE.write(sent, 0);
        }
        out.send(to, sent);
    }

    private static List<Integer> key(Bytes message) {
        return List.of(SLOT.readInt(message), SEQUENCE.readInt(message));
    }
}
