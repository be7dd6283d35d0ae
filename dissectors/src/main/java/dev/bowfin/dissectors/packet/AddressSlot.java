package dev.bowfin.dissectors.packet;

import org.jspecify.annotations.Nullable;

/** A packet's source or destination. Each carrier overwrites it, so the innermost address stands. */
public final class AddressSlot {
    private static final int CACHED = 1 << 14;

    private @Nullable Address @Nullable [] recent;
    private Address.Kind kind = Address.Kind.NONE;
    private long high;
    private long low;
    private int port = Address.NO_PORT;
    private int lookups;

    AddressSlot() {}

    /** The parts are those of {@link Address}. */
    public void set(Address.Kind kind, long high, long low, int port) {
        this.kind = kind;
        this.high = high;
        this.low = low;
        this.port = port;
    }

    public void port(int port) {
        this.port = port;
    }

    public Address.Kind kind() {
        return kind;
    }

    /** The address as a value. Recent ones are reused, so a long pass allocates next to nothing. */
    public Address get() {
        @Nullable Address[] cache = recent;
        if (cache == null) {
            // A reader of a few frames is better off with no cache.
            if (++lookups > 64) {
                recent = new Address[CACHED];
            }
            return new Address(kind, high, low, port);
        }
        int index = Address.hash(high, low, port) & (CACHED - 1);
        Address address = cache[index];
        if (address == null || !address.is(kind, high, low, port)) {
            address = new Address(kind, high, low, port);
            cache[index] = address;
        }
        return address;
    }
}
