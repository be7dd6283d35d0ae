package dev.bowfin.stacks.lastport.internal.engine;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.stacks.engine.Source;

/**
 * A request to the store service: "STOR", the number of the transfer (4 bytes), its length (8) and the offset of this
 * piece (8), all little-endian, then the piece. The response is the length of the piece (4 bytes).
 */
record StoreRequest(int transfer, Source data, long offset, int size) implements Source {
    static final int HEADER = 24;
    /** How far a piece may lie past the first missing byte, so that no offset can make a huge file. */
    static final long REACH = 16 << 20;

    private static final int MAGIC = 0x53544F52;

    static boolean is(Bytes request) {
        return request.length() >= HEADER && request.s32(0) == MAGIC;
    }

    @Override
    public long length() {
        return HEADER + (long) size;
    }

    @Override
    public void read(long position, Bytes into) {
        int ofHeader = (int) Math.max(0, Math.min(HEADER - position, into.length()));
        if (ofHeader > 0) {
            Bytes header = Bytes.zeros(HEADER)
                    .put(0, 4, MAGIC)
                    .putLe(4, 4, transfer)
                    .putLe(8, 8, data.length())
                    .putLe(16, 8, offset);
            into.put(0, header.slice((int) position, ofHeader));
        }
        if (ofHeader < into.length()) {
            data.read(offset + position + ofHeader - HEADER, into.slice(ofHeader, into.length() - ofHeader));
        }
    }

    boolean isConfirmedBy(Bytes response) {
        return response.length() == 4 && response.u32le(0) == size;
    }
}
