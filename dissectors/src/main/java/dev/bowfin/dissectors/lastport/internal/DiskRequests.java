package dev.bowfin.dissectors.lastport.internal;

import dev.bowfin.dissectors.Bytes;

/** The requests by which DEC's InfoServer client finds and opens an ODS-2 disk, byte for byte. */
public final class DiskRequests {
    private static final String SOLICIT = "030103010200 0800 0300 010000000200";
    private static final String CONNECT = "030103010200 0a00 0300 00000100 000000000000000000000000000000000000";

    private DiskRequests() {}

    /** The descriptor of a Solicit Request. */
    public static Bytes solicit(Bytes name) {
        return named(Bytes.hex(SOLICIT), name, 5);
    }

    /** The data of a Connect Request. */
    public static Bytes connect(Bytes name) {
        return named(Bytes.hex(CONNECT), name, 4);
    }

    private static Bytes named(Bytes start, Bytes name, int zerosAfter) {
        int at = start.length();
        return Bytes.zeros(at + 1 + name.length() + zerosAfter)
                .put(0, start)
                .put(at, 1, name.length())
                .put(at + 1, name);
    }
}
