package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.Labels;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Layer;

/** The payload of an AAL5 frame over MPLS. It does not say which circuit it is from. */
public final class Aal5Pseudowire extends CarrierProtocol {
    static final String NAME = "mplspwatmaal5sdu";

    private static final FieldSet ALL = new FieldSet(NAME, "ATM pseudowire, AAL5 SDU", "RFC 4717 10.1");
    private static final Field CELL = ALL.unsigned("atm.pt", "Payload type")
            .at(0, 1)
            .mask(0x08)
            .labels(Labels.from(0, "AAL5 payload", "Management cell"))
            .declare("What follows the control word");
    private static final Field LOSS_PRIORITY = ALL.borrow(Atm.PSEUDOWIRE_CLP);
    private static final Field[] FIELDS = {
        CELL, ALL.borrow(CellPseudowire.WithWord.LENGTH), ALL.borrow(CellPseudowire.WithWord.SEQUENCE)
    };

    public Aal5Pseudowire() {
        super(ALL, "ATM PW");
    }

    @Override
    public void parse(Layer layer) {
        if (!ControlWord.starts(layer)) {
            return;
        }
        int length = ControlWord.payloadLength(layer.bytes(), 0, layer.wireLength());
        if (CELL.isSet(layer.bytes())) {
            layer.carryData(ControlWord.SIZE, length);
            return;
        }
        int channel = ControlWord.channel(layer, -2);
        setSides(layer, Address.Kind.SIDE, channel / 2, 0, channel % 2);
        // As for bare AAL5 frames, the rule for the signalling channel says what a pseudowire that the user named
        // holds.
        boolean signalling = layer.selector() != null && !Llc.startsSnap(layer.bytes(), ControlWord.SIZE);
        Atm.handOver(layer, signalling ? Atm.SIGNALLING_VCI : 0, ControlWord.SIZE, length);
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        addAll(out, FIELDS);
        if (layer.bytes().has(0, 1)) {
            out.number(LOSS_PRIORITY, 0, 1, layer.bytes().u8(0) >> 1 & 1);
        }
    }

    @Override
    public void summarize(Layer layer, StringBuilder out) {
        appendPayloadLength(layer, out.append("Label ").append(Mpls.labelBefore(layer)));
    }
}
