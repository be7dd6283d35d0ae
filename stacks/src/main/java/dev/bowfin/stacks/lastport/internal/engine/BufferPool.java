package dev.bowfin.stacks.lastport.internal.engine;

import dev.bowfin.dissectors.Bytes;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** All the room that an engine has for segments and waiting messages. It grows by what arrives, up to a limit. */
final class BufferPool {
    private final ArrayDeque<Bytes> free = new ArrayDeque<>();
    private final int size;
    private long room;

    BufferPool(int size, long limit) {
        this.size = size;
        this.room = limit;
    }

    /** A copy of up to one datagram; null if there is no room. */
    @Nullable
    Bytes keep(Bytes data) {
        if (room < size) {
            return null;
        }
        room -= size;
        Bytes buffer = free.isEmpty() ? Bytes.zeros(size) : free.pop();
        return buffer.wrap(buffer.array(), 0, data.length()).put(0, data);
    }

    void release(Bytes buffer) {
        room += size;
        free.push(buffer);
    }
}
