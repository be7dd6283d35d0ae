package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.packet.Layer;

/** Ethernet over MPLS (RFC 4448). */
public abstract class EthernetPseudowire extends CarrierProtocol {
    EthernetPseudowire(FieldSet fields) {
        super(fields, "Ethernet PW");
    }

    static void carryFrame(Layer layer, int at, int length) {
        Bytes bytes = layer.bytes();
        if (bytes.has(at, Ethernet.HEADER)) {
            int number = Pseudowires.number(layer, bytes.number(at + 6, 6), bytes.number(at, 6), -1);
            if (number != 0) {
                layer.packet().within(Mpls.UNICAST, number);
            }
        }
        layer.carry(length < Ethernet.HEADER ? "" : Ethernet.NAME, at, length);
    }

    @Override
    public final void summarize(Layer layer, StringBuilder out) {
        appendPayloadLength(layer, out.append("No Ethernet frame"));
    }

    /** With a control word. */
    public static final class WithWord extends EthernetPseudowire {
        static final String NAME = "pwethcw";

        private static final FieldSet ALL = new FieldSet(NAME, "Ethernet pseudowire", "RFC 4448 4.6");
        private static final Field SEQUENCE = ALL.unsigned("pweth.cw.sequence_number", "Sequence number")
                .at(2, 2)
                .declare("Counts the pseudowire's packets; 0 if they are not counted");

        public WithWord() {
            super(ALL);
        }

        @Override
        public void parse(Layer layer) {
            if (ControlWord.starts(layer)) {
                carryFrame(layer, ControlWord.SIZE, ControlWord.payloadLength(layer.bytes(), 0, layer.wireLength()));
            }
        }

        @Override
        public void describe(Layer layer, FieldSink out) {
            out.add(SEQUENCE);
        }
    }

    /** With nothing between the label and the frame. */
    public static final class WithoutWord extends EthernetPseudowire {
        static final String NAME = "pwethnocw";

        private static final FieldSet ALL =
                new FieldSet(NAME, "Ethernet pseudowire with no control word", "RFC 4448 4.6");

        public WithoutWord() {
            super(ALL);
        }

        @Override
        public void parse(Layer layer) {
            carryFrame(layer, 0, layer.wireLength());
        }

        @Override
        public void describe(Layer layer, FieldSink out) {}
    }
}
