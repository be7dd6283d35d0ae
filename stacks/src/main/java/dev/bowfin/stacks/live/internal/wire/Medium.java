package dev.bowfin.stacks.live.internal.wire;

import dev.bowfin.dissectors.Bytes;
import org.jspecify.annotations.Nullable;

/** Moves whole Ethernet frames. */
interface Medium extends AutoCloseable {
    /** Fails as {@link Wire#send} does. */
    void send(Bytes frame);

    /** The next frame, valid until the next call; null if none has arrived. */
    @Nullable
    Bytes receive();

    /** How many bytes of that frame were cut off before it got here. */
    default int cutOff() {
        return 0;
    }

    @Override
    void close();
}
