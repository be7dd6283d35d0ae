package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.packet.Layer;

/** The MAC header of HIPPI-6400, before LLC and SNAP. */
public final class Hippi6400 extends CarrierProtocol {
    static final String NAME = "hippi_6400";
    static final int HEADER = 16;
    static final int MICROPACKET = 32;

    private static final FieldSet ALL = new FieldSet(NAME, "HIPPI-6400", "ST A.1");
    private static final Field DESTINATION = ALL.field(FieldType.MAC, "hippi_6400.dst", "D_ULA")
            .at(0, 6)
            .declare("The destination's universal LAN address");
    private static final Field SOURCE =
            ALL.field(FieldType.MAC, "hippi_6400.src", "S_ULA").at(6, 6).declare("The source's universal LAN address");
    private static final Field ADDRESS =
            ALL.field(FieldType.MAC, "hippi_6400.addr", "Address").at(0, 6).declare("The source or the destination");
    private static final Field LENGTH = ALL.unsigned("hippi_6400.m_len", "M_len")
            .at(12, 4)
            .unit("bytes")
            .declare("The size of what follows, without padding");
    private static final Field PADDING =
            ALL.bytes("hippi_6400.padding", "Padding").declare("Fills the last micropacket");

    public Hippi6400() {
        super(ALL, "HIPPI-6400");
    }

    @Override
    public void parse(Layer layer) {
        if (layer.require(HEADER, "the header")) {
            Bytes bytes = layer.bytes();
            setMacs(layer, SOURCE.read(bytes), DESTINATION.read(bytes));
            layer.require(HEADER + LENGTH.read(bytes), "its M_len");
            layer.carry(Llc.NAME, HEADER, (int) Math.min(LENGTH.read(bytes), layer.wireLength()));
        }
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        noteEnds(layer, out, SOURCE, DESTINATION);
        addEnd(out, DESTINATION, ADDRESS);
        addEnd(out, SOURCE, ADDRESS);
        out.add(LENGTH);
        addPadding(layer, out, PADDING, layer.wireLength());
    }
}
