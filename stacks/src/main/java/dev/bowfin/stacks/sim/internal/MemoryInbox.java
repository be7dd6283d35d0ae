package dev.bowfin.stacks.sim.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.stacks.engine.Inbox;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Keeps received data on the heap, for runs that are small. */
public final class MemoryInbox implements Inbox {
    private static final int LIMIT = 256 << 20;

    private final List<Held> items = new ArrayList<>();

    @Override
    public Item open() {
        Held item = new Held();
        items.add(item);
        return item;
    }

    /** Everything that was not abandoned. */
    public List<Bytes> contents() {
        return items.stream().filter(item -> !item.abandoned).map(Held::bytes).toList();
    }

    public List<Bytes> finished() {
        return items.stream().filter(item -> item.finished).map(Held::bytes).toList();
    }

    private static final class Held implements Item {
        private byte[] array = {};
        private int length;
        private boolean finished;
        private boolean abandoned;

        @Override
        public void write(long position, Bytes data) {
            if (position < 0 || position > LIMIT - data.length()) {
                throw new Problem("A simulated host keeps at most 256 MiB of one payload", "Send less");
            }
            length = Math.max(length, (int) position + data.length());
            if (length > array.length) {
                array = Arrays.copyOf(array, Math.min(LIMIT, Math.max(length, 2 * array.length)));
            }
            Bytes.of(array).put((int) position, data);
        }

        @Override
        public void withdraw(long start, long end) {
            int from = (int) Math.min(start, length);
            Arrays.fill(array, from, (int) Math.max(from, Math.min(end, length)), (byte) 0);
            length = end >= length ? from : length;
        }

        @Override
        public void finish() {
            finished = true;
        }

        @Override
        public void abandon() {
            abandoned = true;
        }

        Bytes bytes() {
            return Bytes.of(array, 0, length);
        }
    }
}
