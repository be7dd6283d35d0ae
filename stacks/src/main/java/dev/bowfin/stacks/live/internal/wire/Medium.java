package dev.bowfin.stacks.live.internal.wire;

import dev.bowfin.dissectors.Bytes;
import org.jspecify.annotations.Nullable;

/** Moves whole Ethernet frames. */
interface Medium extends AutoCloseable {
    void send(Bytes frame);

    /** The next frame, valid until the next call; null if none has arrived. */
    @Nullable
    Bytes receive();

    @Override
    void close();
}
