package dev.bowfin.stacks.engine.internal;

import dev.bowfin.dissectors.packet.Address;

/**
 * 64-bit hashes that stand for a key, so that a look-up for each frame follows no reference. Two keys of one trace
 * are not expected to share one.
 */
public final class Fingerprint {
    private static final long MIXER = 0x9E3779B97F4A7C15L;

    private Fingerprint() {}

    public static long with(long hash, Address address) {
        return with(with(hash, address.low()), address.high() * MIXER + address.port());
    }

    public static long with(long hash, long value) {
        long product = hash * MIXER;
        return (product ^ product >>> 29) * MIXER + value;
    }
}
