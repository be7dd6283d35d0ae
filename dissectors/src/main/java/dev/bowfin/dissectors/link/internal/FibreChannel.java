package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.trace.LinkType;
import java.util.HexFormat;

/** The Network_Header that starts a Fibre Channel Sequence of LAN traffic. */
public final class FibreChannel extends CarrierProtocol {
    static final String NAME = "ipfc";
    static final int HEADER = 16;

    /** The top of a name that is an IEEE 48-bit address. */
    static final int IEEE_NAME = 0x1000;

    private static final FieldSet ALL = new FieldSet(NAME, "IP over Fibre Channel", "RFC 2625");
    private static final Field DESTINATION =
            ALL.text("ipfc.nh.da", "Network DA").at(0, 8).declare("The destination's World Wide Name");
    private static final Field SOURCE =
            ALL.text("ipfc.nh.sa", "Network SA").at(8, 8).declare("The source's World Wide Name");

    public FibreChannel() {
        super(ALL, "IP/FC", linkType(LinkType.IP_OVER_FC));
    }

    @Override
    public void parse(Layer layer) {
        if (layer.require(HEADER, "the Network_Header")) {
            setMacs(layer, layer.bytes().number(10, 6), layer.bytes().number(2, 6));
            layer.carry(Llc.NAME, HEADER, layer.wireLength());
        }
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        addName(layer.bytes(), out, DESTINATION);
        addName(layer.bytes(), out, SOURCE);
    }

    private static void addName(Bytes bytes, FieldSink out, Field name) {
        if (out.wants(name) && name.fits(bytes, 0)) {
            byte[] octets = bytes.slice(name.offset(), name.size()).toArray();
            out.text(
                    name, name.offset(), name.size(), HexFormat.ofDelimiter(":").formatHex(octets));
        }
    }
}
