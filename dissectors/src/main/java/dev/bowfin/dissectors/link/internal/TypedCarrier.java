package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.packet.Binding;
import dev.bowfin.dissectors.packet.Binding.Selector;
import dev.bowfin.dissectors.packet.Layer;

/** A carrier whose header has a field that holds an EtherType or, for LLC, a length. */
abstract class TypedCarrier extends CarrierProtocol {
    private static final int MAX_LENGTH = 1500;

    TypedCarrier(FieldSet fields, String label, Binding... bindings) {
        super(fields, label, bindings);
    }

    /** Hands on the bytes from {@code at} to {@code end}, and leaves their EtherType, if any, as the memo. */
    static void carryTypeOrLength(Layer layer, int value, int at, int end) {
        if (value >= Numbers.FIRST_ETHER_TYPE) {
            layer.memo(value);
            layer.carryPadded(Selector.ETHER_TYPE, value, at, end - at);
        } else if (value > MAX_LENGTH) {
            layer.malformed(value + " is neither a length nor an EtherType");
            layer.carryData(at, end - at);
        } else {
            if (value > end - at) {
                layer.malformed("The length field says " + value + " bytes, but " + (end - at) + " follow");
            }
            layer.slack(0);
            carryLlc(layer, at, Math.min(value, end - at));
        }
    }

    static void carryLlc(Layer layer, int at, int length) {
        // NetWare's raw framing has an IPX checksum of all ones where LLC would start.
        if (layer.bytes().has(at, 2) && layer.bytes().u16(at) == 0xFFFF) {
            layer.carryData(at, length);
        } else {
            layer.carry(Llc.NAME, at, length);
        }
    }

    static void addTypeOrLength(Layer layer, FieldSink out, Field type, Field length) {
        if (layer.memo() != 0) {
            Numbers.add(layer, out, type, Selector.ETHER_TYPE);
        } else {
            out.add(length);
        }
    }

    @Override
    public final String label(Layer layer) {
        return layer.memo() == 0 ? label() : Numbers.etherTypeLabel((int) layer.memo());
    }

    @Override
    public final void summarize(Layer layer, StringBuilder out) {
        if (layer.memo() != 0) {
            Numbers.summarizeEtherType(layer, (int) layer.memo(), out);
        } else {
            appendPayloadLength(layer, out.append("No EtherType"));
        }
    }
}
