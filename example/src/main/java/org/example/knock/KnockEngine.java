package org.example.knock;

import static org.example.knock.KnockProtocol.ACK;
import static org.example.knock.KnockProtocol.BYE;
import static org.example.knock.KnockProtocol.DATA;
import static org.example.knock.KnockProtocol.HEADER;
import static org.example.knock.KnockProtocol.KNOCK;
import static org.example.knock.KnockProtocol.NUMBER;
import static org.example.knock.KnockProtocol.TYPE;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Setup;
import dev.bowfin.stacks.engine.Source;
import org.jspecify.annotations.Nullable;

/** Either end of one visit. */
final class KnockEngine implements Engine {
    private static final int MOST_DATA = 1000;
    private static final int MOST_TRIES = 10;

    private final Setup setup;
    private Bytes unanswered = new Bytes();
    private Source source = Source.EMPTY;
    private Inbox.@Nullable Item receiving;
    private long position;
    private int number;
    private int tries;
    private long deadline = NEVER;

    KnockEngine(Setup setup) {
        this.setup = setup;
    }

    @Override
    public void onRequest(Request request, long now, Output out) {
        if (deadline != NEVER) {
            throw new Problem("The last message has not been answered", "Wait for it");
        }
        switch (request.name()) {
            case Service.CONNECT -> start(KNOCK, new Bytes(), now, out);
            case Service.CLOSE -> start(BYE, new Bytes(), now, out);
            default -> {
                source = request.get(Service.DATA);
                position = 0;
                sendMore(now, out);
            }
        }
    }

    @Override
    public void onMessage(Route from, Address to, Bytes message, long now, Output out) {
        if (!message.has(0, HEADER)) {
            return;
        }
        boolean expected = NUMBER.readInt(message) == number;
        if (TYPE.read(message) != ACK) {
            out.send(from, KnockProtocol.encode(ACK, NUMBER.readInt(message), new Bytes()));
            if (expected) {
                accept(message, out);
            }
        } else if (expected && deadline != NEVER) {
            answered(now, out);
        }
    }

    @Override
    public void onTime(long now, Output out) {
        if (now < deadline) {
            return;
        }
        Address peer = setup.links().get(0).peer();
        if (peer == null || ++tries > MOST_TRIES) {
            deadline = NEVER;
            out.signal(KnockStack.FAILED.with("reason", "nobody answers"));
        } else {
            deadline = now + setup.parameters().get(KnockStack.PATIENCE);
            out.send(new Route(0, peer), unanswered);
        }
    }

    @Override
    public long nextDeadline() {
        return deadline;
    }

    @Override
    public boolean idle() {
        return deadline == NEVER && receiving == null;
    }

    @Override
    public void inspect(Inspector out) {
        out.value("Number", number);
        out.timer("Patience", deadline);
    }

    private void start(int type, Bytes data, long now, Output out) {
        unanswered = KnockProtocol.encode(type, number, data);
        tries = 0;
        deadline = now;
        onTime(now, out);
    }

    private void answered(long now, Output out) {
        number = (number + 1) & 0xFFFF;
        deadline = NEVER;
        switch (TYPE.readInt(unanswered)) {
            case KNOCK -> out.signal(KnockStack.CONNECTED.signal());
            case BYE -> out.signal(KnockStack.CLOSED.signal());
            default -> sendMore(now, out);
        }
    }

    private void sendMore(long now, Output out) {
        Bytes data = source.read(position, (int) Math.min(MOST_DATA, source.length() - position));
        position += data.length();
        if (data.length() == 0) {
            out.signal(KnockStack.SENT.signal());
        } else {
            start(DATA, data, now, out);
        }
    }

    private void accept(Bytes message, Output out) {
        number = (number + 1) & 0xFFFF;
        if (receiving == null) {
            receiving = setup.inbox().open();
            position = 0;
            out.signal(KnockStack.CONNECTED.signal());
        } else if (TYPE.read(message) == DATA) {
            receiving.write(position, message.slice(HEADER, message.length() - HEADER));
            position += message.length() - HEADER;
        } else {
            receiving.finish();
            receiving = null;
            out.signal(KnockStack.CLOSED.signal());
        }
    }
}
