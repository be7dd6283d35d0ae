package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.internal.ValueFormat;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Binding;
import dev.bowfin.dissectors.packet.Binding.Selector;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.packet.Protocol;
import java.util.List;

/** What every carrier declares. */
abstract class CarrierProtocol implements Protocol {
    private final FieldSet fields;
    private final String label;
    private final List<Binding> bindings;

    CarrierProtocol(FieldSet fields, String label, Binding... bindings) {
        this.fields = fields;
        this.label = label;
        this.bindings = List.of(bindings);
    }

    static Binding linkType(int number) {
        return new Binding(Selector.LINK_TYPE, number);
    }

    static Binding etherType(int number) {
        return new Binding(Selector.ETHER_TYPE, number);
    }

    static Binding ipProtocol(int number) {
        return new Binding(Selector.IP_PROTOCOL, number);
    }

    static Binding udpPort(int number) {
        return new Binding(Selector.UDP_PORT, number);
    }

    static void setMacs(Layer layer, long source, long destination) {
        layer.packet().source().set(Address.Kind.MAC, 0, source, Address.NO_PORT);
        layer.packet().destination().set(Address.Kind.MAC, 0, destination, Address.NO_PORT);
    }

    /** @param side 0 if the frame goes from the DTE to the DCE, 1 if it goes back */
    static void setSides(Layer layer, Address.Kind kind, long circuit, int side) {
        setSides(layer, kind, layer.packet().frame().interfaceId(), circuit, side);
    }

    /** The same on a link whose two directions may be captured on two interfaces. */
    static void setSides(Layer layer, Address.Kind kind, long link, long circuit, int side) {
        Packet packet = layer.packet();
        packet.source().set(kind, link, circuit, side);
        packet.destination().set(kind, link, circuit, 1 - side);
    }

    /** Tells the two directions between two hosts apart: the one with the lower address counts as the DTE. */
    static int side(Address from, Address to) {
        int order = from.high() != to.high()
                ? Long.compareUnsigned(from.high(), to.high())
                : from.low() != to.low() ? Long.compareUnsigned(from.low(), to.low()) : from.port() - to.port();
        return order <= 0 ? 0 : 1;
    }

    /** Adds a field, and the same bytes under the name that matches either end. */
    static void addEnd(FieldSink out, Field end, Field either) {
        out.add(end);
        if (out.wants(either)) {
            out.add(either.at(end.offset(), end.size()));
            out.hide();
        }
    }

    /** Adds a field with its parts under it. */
    static void addParts(FieldSink out, Field whole, Field[] parts) {
        out.add(whole);
        out.open();
        addAll(out, parts);
        out.close();
    }

    static void addAll(FieldSink out, Field[] fields) {
        for (Field field : fields) {
            out.add(field);
        }
    }

    /** Adds whatever lies between the end of the payload and {@code end}. */
    static void addPadding(Layer layer, FieldSink out, Field padding, int end) {
        Layer payload = layer.payload();
        int start = payload == null ? end : payload.start() + payload.wireLength();
        if (start < end) {
            out.add(padding, start, end - start);
        }
    }

    /** Ends the heading with the two ends, which are numbers. */
    static void noteEnds(Layer layer, FieldSink out, Field source, Field destination) {
        Bytes bytes = layer.bytes();
        if (out.labelled() && source.fits(bytes, 0) && destination.fits(bytes, 0)) {
            StringBuilder note = ValueFormat.number(new StringBuilder(", Src: "), source, source.read(bytes));
            out.note(ValueFormat.number(note.append(", Dst: "), destination, destination.read(bytes))
                    .toString());
        }
    }

    static void appendPayloadLength(Layer layer, StringBuilder out) {
        Layer payload = layer.payload();
        int length = payload == null ? 0 : payload.wireLength();
        out.append(", ").append(length).append(length == 1 ? " byte" : " bytes");
    }

    @Override
    public final FieldSet fields() {
        return fields;
    }

    @Override
    public final String label() {
        return label;
    }

    @Override
    public final List<Binding> bindings() {
        return bindings;
    }

    /** Nothing, for a carrier that always hands on to another unless its own header is cut short. */
    @Override
    public void summarize(Layer layer, StringBuilder out) {}
}
