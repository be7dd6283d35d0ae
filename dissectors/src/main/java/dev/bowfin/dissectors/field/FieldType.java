package dev.bowfin.dissectors.field;

/** What kind of value a field has, which decides how it is compared and printed. */
public enum FieldType {
    /** A whole layer. Its value is the layer's bytes. */
    PROTOCOL,
    /** A heading in the tree, with no value. */
    GROUP,
    /** Up to 64 bits, compared as unsigned. */
    UNSIGNED,
    SIGNED,
    BOOLEAN,
    BYTES,
    TEXT,
    /** A MAC address, held as a 48-bit number. */
    MAC,
    /** Held as a 32-bit number. */
    IPV4,
    /** Held as 16 bytes. */
    IPV6,
    /** The number of a related frame. */
    FRAME,
    /** Nanoseconds. */
    DURATION,
    /** Nanoseconds since 1970 UTC. */
    TIME;

    /** Whether values are held as a {@code long}. */
    public boolean isNumber() {
        return this != GROUP && this != TEXT && !isBytes();
    }

    public boolean isBytes() {
        return this == PROTOCOL || this == BYTES || this == IPV6;
    }
}
