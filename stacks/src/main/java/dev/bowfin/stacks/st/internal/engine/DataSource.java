package dev.bowfin.stacks.st.internal.engine;

import static dev.bowfin.dissectors.st.internal.StFields.BLOCKSIZE;
import static dev.bowfin.dissectors.st.internal.StFields.B_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.B_SEQ;
import static dev.bowfin.dissectors.st.internal.StFields.CHANNEL;
import static dev.bowfin.dissectors.st.internal.StFields.CTS_REQ;
import static dev.bowfin.dissectors.st.internal.StFields.D_ID;
import static dev.bowfin.dissectors.st.internal.StFields.MAX_BLOCK;
import static dev.bowfin.dissectors.st.internal.StFields.NONE;
import static dev.bowfin.dissectors.st.internal.StFields.OPAQUE;
import static dev.bowfin.dissectors.st.internal.StFields.S_ID;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.st.internal.Exposure;
import dev.bowfin.stacks.st.internal.LoggedError;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StParameters;
import dev.bowfin.stacks.st.internal.StServices;
import dev.bowfin.stacks.st.internal.Tiling;
import org.jspecify.annotations.Nullable;

/** The end that sends a Transfer: the Initiator of a Write or the Responder of a Read (6.1.2, 6.1.3). */
final class DataSource extends Sequence {
    /** A Destination that answers this many polls in a row without moving on is taken to be stuck. */
    private static final int MOST_IDLE_POLLS = 60;

    private final Source source;
    private final Arguments options;
    private final long announced;
    private final long channel;
    private final int maxBlock;
    private @Nullable Tiling tiling;

    /** One past the highest Block that has been exposed. */
    private long exposed;

    private long acknowledged;
    private boolean lastSent;
    private int idlePolls;

    /** @param announced T_len */
    DataSource(Connection connection, @Nullable Arguments write, Source source, long announced, long channel) {
        super(connection, write == null ? "read" : "write", write);
        this.source = source;
        this.options = write == null ? Arguments.NONE : write;
        this.announced = announced;
        this.channel = channel;
        this.maxBlock = Math.min(device.settings.getInt(StParameters.OWN_MAX_BLOCK), connection.largestBlock(channel));
    }

    @Override
    void begin() {
        guard.start();
        requestedAgain();
    }

    @Override
    void requestedAgain() {
        if (tiling == null) {
            Bytes request = request(Operation.REQUEST_TO_SEND, announced);
            CHANNEL.write(request, channel);
            CTS_REQ.write(request, device.settings.get(StParameters.OWN_CTS_REQ));
            MAX_BLOCK.write(request, maxBlock);
            D_ID.write(request, arguments == null ? peerId : 0);
            send(request);
        }
    }

    @Override
    boolean take(Message message) {
        if (message.operation() == Operation.CLEAR_TO_SEND) {
            takeClearToSend(message);
        } else if (message.operation() == Operation.REQUEST_STATE_RESPONSE && tiling != null) {
            takeState(message, tiling);
        } else {
            return false;
        }
        return true;
    }

    @Override
    void retry() {
        if (tiling == null) {
            requestedAgain();
        } else {
            requestState(NONE);
        }
    }

    @Override
    String awaited() {
        return tiling == null ? "answer to Request_To_Send" : "Clear_To_Send or Request_State_Response";
    }

    @Override
    boolean awaitsAnswer() {
        return tiling == null;
    }

    @Override
    void endedByPeer() {
        if (arguments == null) {
            finish(signal(StServices.ENDED));
        } else {
            super.endedByPeer();
        }
    }

    @Override
    void cutOff(String reason) {
        if (arguments == null && lastSent) {
            // A reader that has every byte may leave before its confirmation gets through.
            finish(signal(StServices.ENDED));
        } else {
            super.cutOff(reason);
        }
    }

    @Override
    void inspect(Engine.Inspector out) {
        super.inspect(out);
        out.value("Bytes to send", source.length());
        out.value("Blocks exposed", exposed);
        out.value("Blocks confirmed", acknowledged);
    }

    private void takeClearToSend(Message clear) {
        long blocksize = clear.get(BLOCKSIZE);
        Tiling offered = Tiling.of(announced, clear.bytes());
        if (!Rules.legalBlocksize(blocksize) || blocksize > maxBlock || (tiling != null && !tiling.equals(offered))) {
            connection.log.add(LoggedError.ILLEGAL_BLOCKSIZE);
            return;
        }
        long index = Rules.blockIndex(clear.get(B_NUM), exposed);
        Exposure target = Exposure.read(
                clear.bytes(),
                offered.has(index) ? offered.length(index) : 0,
                connection.peer().bufsize());
        if (target.length() == 0 || target.offset() >= target.bufferLength()) {
            connection.log.add(target.length() == 0 ? LoggedError.OUT_OF_RANGE_B_NUM : LoggedError.OVERSIZED_OFFSET);
            return;
        }
        if (!connection.outOfOrder() && index != exposed) {
            return;
        }
        tiling = offered;
        peerId = clear.get(S_ID);
        exposed = Math.max(exposed, index + 1);
        long blocks = offered.blocksFor(source.length());
        if (blocks == 0) {
            succeed();
        } else if (index < blocks) {
            idlePolls = 0;
            guard.start();
            sendBlock(index, offered.start(index), target, index == blocks - 1);
        }
    }

    /** A Write has no closing handshake, so from the last Block on every one asks for state. */
    private void sendBlock(long index, long start, Exposure target, boolean last) {
        lastSent |= last;
        connection.outlet.start(
                this,
                new BlockSender(connection, connection.paths.latest(), target, source)
                        .range(0, Math.min(target.length(), source.length() - start), start)
                        .with(CHANNEL, channel)
                        .with(B_NUM, Rules.blockNumber(index))
                        .with(D_ID, peerId)
                        .with(OPAQUE, options.get(StServices.WITH_OPAQUE))
                        .flags(
                                options.get(StServices.SILENCE),
                                lastSent || options.get(StServices.EVERY_STATE),
                                last && options.get(StServices.WITH_INTERRUPT)));
    }

    private void takeState(Message state, Tiling tiling) {
        if (state.get(S_ID) == NONE) {
            finish(failure("The peer no longer knows the Transfer, so its outcome is unknown"));
            return;
        }
        long received = Rules.blockIndex(state.get(B_SEQ), exposed) + 1;
        if (received > exposed || Rules.blockIndex(state.get(B_NUM), exposed) >= exposed) {
            connection.log.add(LoggedError.OUT_OF_RANGE_B_NUM);
            return;
        }
        idlePolls = received > acknowledged ? 0 : idlePolls + 1;
        acknowledged = Math.max(acknowledged, received);
        if (acknowledged >= tiling.blocksFor(source.length())) {
            succeed();
        } else if (idlePolls <= MOST_IDLE_POLLS) {
            guard.start();
        }
    }

    private void succeed() {
        Signal sent = signal(StServices.SENT).with("bytes", source.length());
        if (announced == 0) {
            end(sent);
        } else {
            finish(sent);
        }
    }
}
