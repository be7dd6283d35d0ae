package dev.bowfin.stacks.st.internal.engine;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.stacks.engine.Source;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;

/** Memory that reads as zeros and takes up room only where it has been written. */
final class SparseMemory implements Source {
    private static final int PAGE = 1024;

    private final Long2ObjectOpenHashMap<byte[]> pages = new Long2ObjectOpenHashMap<>();
    private final long length;

    SparseMemory(long length) {
        this.length = length;
    }

    @Override
    public long length() {
        return length;
    }

    @Override
    public void read(long position, Bytes into) {
        for (int done = 0; done < into.length(); ) {
            int at = (int) ((position + done) % PAGE);
            int size = Math.min(PAGE - at, into.length() - done);
            byte[] page = pages.get((position + done) / PAGE);
            if (page == null) {
                into.clear(done, size);
            } else {
                System.arraycopy(page, at, into.array(), into.offset() + done, size);
            }
            done += size;
        }
    }

    void write(long position, Bytes data) {
        for (int done = 0; done < data.length(); ) {
            int at = (int) ((position + done) % PAGE);
            int size = Math.min(PAGE - at, data.length() - done);
            byte[] page = pages.computeIfAbsent((position + done) / PAGE, absent -> new byte[PAGE]);
            System.arraycopy(data.array(), data.offset() + done, page, at, size);
            done += size;
        }
    }

    /** Writes all of some data. */
    void load(long position, Source data) {
        for (long done = 0; done < data.length(); done += PAGE) {
            write(position + done, data.read(done, (int) Math.min(PAGE, data.length() - done)));
        }
    }

    void copyTo(SparseMemory other, long start, long end) {
        other.load(start, Offers.part(this, start, end - start));
    }

    /** The bytes that it takes up. */
    long taken() {
        return (long) pages.size() * PAGE;
    }

    void clear() {
        pages.clear();
        pages.trim();
    }
}
