package dev.bowfin.stacks.xtp.internal.engine;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.BTAG;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.EOM;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.stacks.engine.Source;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Appendix E's ordered N-by-M group. Each member sends its messages over a unicast back-channel to the sequencer,
 * whose transport layer bridge puts them, whole and one after another, into its multicast stream.
 */
final class Bridge {
    static final int LONGEST_MESSAGE = 65_536;

    /** The group's backlog at which the back-channels stop being read, so that flow control holds the members. */
    private static final long MOST_BYTES = 256 << 10;

    private static final int MOST_MESSAGES = 1024;

    private final Context group;
    private final List<Endpoint> channels = new ArrayList<>();
    private final Set<Endpoint> refused = new HashSet<>();

    /** @param group the sequencer's transmitter, or a member's receiver */
    Bridge(Context group) {
        this.group = group;
    }

    Context group() {
        return group;
    }

    void attach(Endpoint channel) {
        channels.add(channel);
        if (group instanceof Transmitter) {
            channel.input.delivery.relay(new Assembly(channel));
        }
    }

    /** Moves on whatever an event has unblocked. Returns false once the group is over. */
    boolean update(Consumer<Context> changed) {
        channels.removeIf(channel -> !channel.isLive());
        for (Endpoint channel : channels) {
            if (refused.remove(channel)) {
                channel.abort(
                        "A message was longer than " + LONGEST_MESSAGE + " bytes, or came after the group's close");
            } else if (!group.isLive()) {
                channel.resume();
                channel.sender.stream.closing = true;
            } else if (group instanceof Transmitter && channel.input.paused() && !congested()) {
                channel.resume();
            } else {
                continue;
            }
            changed.accept(channel);
        }
        changed.accept(group);
        return group.isLive();
    }

    private boolean congested() {
        Outgoing stream = group.sender.stream;
        return stream.written() - stream.acknowledged() > MOST_BYTES || stream.writes() > MOST_MESSAGES;
    }

    /** Collects one back-channel's current message. */
    private final class Assembly implements Delivery.Relay {
        private final Endpoint channel;
        private final ByteArrayOutputStream message = new ByteArrayOutputStream();
        private @Nullable Long firstTag;

        Assembly(Endpoint channel) {
            this.channel = channel;
        }

        @Override
        public void take(Bytes data, @Nullable Long tag, boolean endsMessage) {
            if (message.size() + data.length() > LONGEST_MESSAGE || group.sender.stream.closing || !group.isLive()) {
                refused.add(channel);
                channel.input.pause();
                return;
            }
            firstTag = message.size() == 0 ? tag : firstTag;
            message.write(data.array(), data.offset(), data.length());
            if (endsMessage) {
                group.sender.stream.write(
                        Source.of(Bytes.of(message.toByteArray())),
                        firstTag == null ? 0 : firstTag,
                        firstTag == null ? EOM : EOM | BTAG);
                message.reset();
                if (congested()) {
                    channel.input.pause();
                }
            }
        }
    }
}
