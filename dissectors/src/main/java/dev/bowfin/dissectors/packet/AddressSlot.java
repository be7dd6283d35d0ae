package dev.bowfin.dissectors.packet;

/** A packet's source or destination. Each carrier overwrites it, so the innermost address stands. */
public final class AddressSlot {
    private Address.Kind kind = Address.Kind.NONE;
    private long high;
    private long low;
    private int port = Address.NO_PORT;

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

    public Address get() {
        return new Address(kind, high, low, port);
    }
}
