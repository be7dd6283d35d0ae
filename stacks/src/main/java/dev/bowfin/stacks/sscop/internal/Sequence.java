package dev.bowfin.stacks.sscop.internal;

/** Turns the 24-bit numbers of PDUs into counts that never wrap, so that plain comparisons serve (7.4). */
public final class Sequence {
    public static final int MODULUS = 1 << 24;

    private Sequence() {}

    /** The number as a PDU carries it. */
    public static int wire(long number) {
        return (int) number & (MODULUS - 1);
    }

    /** As an entity reads a number: at or after its base, so that one just behind the base is far ahead. */
    public static long from(long base, int wire) {
        return base + wire(wire - base);
    }

    /** As an onlooker reads a number: whichever of its meanings is nearest. */
    public static long near(long reference, int wire) {
        return from(reference - MODULUS / 2, wire);
    }
}
