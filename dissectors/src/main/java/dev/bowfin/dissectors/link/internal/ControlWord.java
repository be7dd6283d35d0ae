package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Layer;

/** The word that may start a pseudowire's payload (RFC 4385 3). */
final class ControlWord {
    static final int SIZE = 4;

    private ControlWord() {}

    /** How many of the bytes after the word are not padding. A short packet says so; a longer one has none. */
    static int payloadLength(Bytes bytes, int at, int length) {
        int claimed = bytes.u8(at + 1) & 0x3F;
        return (claimed >= SIZE && claimed < length ? claimed : length) - SIZE;
    }

    /** Whether a layer starts with the word, and not with the header of the associated channel (RFC 4385 5). */
    static boolean starts(Layer layer) {
        if (layer.bytes().has(0, SIZE) && layer.bytes().u8(0) >> 4 == 0) {
            return true;
        }
        layer.carryData(0, layer.wireLength());
        return false;
    }

    /** The channel, as {@link CellCarrier} has it, of an ATM pseudowire. The routers' addresses give the direction. */
    static int channel(Layer layer, long circuit) {
        Address from = layer.packet().source().get().withPort(Address.NO_PORT);
        Address to = layer.packet().destination().get().withPort(Address.NO_PORT);
        int number = Pseudowires.number(layer, from.hashCode(), to.hashCode(), circuit);
        // Other routers may use the same circuit.
        layer.packet().within(Mpls.UNICAST, (long) from.hashCode() + to.hashCode());
        return 2 * number + CarrierProtocol.side(from, to);
    }
}
