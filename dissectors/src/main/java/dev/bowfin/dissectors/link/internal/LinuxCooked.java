package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.field.Labels;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.trace.LinkType;

/** The header that Linux captures put in place of the link's own, in both versions. */
public final class LinuxCooked extends TypedCarrier {
    private static final int LLC = 4;
    private static final int NETLINK = 824;
    private static final int BROADCAST = 1;
    private static final long ALL_STATIONS = 0xFFFF_FFFF_FFFFL;

    private static final FieldSet ALL =
            new FieldSet("sll", "Linux cooked capture", "LINKTYPE_LINUX_SLL, LINKTYPE_LINUX_SLL2");
    private static final Field PACKET_TYPE = ALL.unsigned("sll.pkttype", "Packet type")
            .at(0, 2)
            .labels(Labels.from(0, "Unicast to us", "Broadcast", "Multicast", "Unicast to another host", "Sent by us"))
            .declare("Whom the frame was for");
    private static final Field DEVICE = ALL.unsigned("sll.hatype", "Link-layer address type")
            .at(2, 2)
            .labels(Labels.from(1, "Ethernet").and(772, "Loopback").and(NETLINK, "Netlink"))
            .declare("The kind of device, as an ARPHRD number");
    private static final Field ADDRESS_LENGTH =
            ALL.unsigned("sll.halen", "Link-layer address length").at(4, 2).declare("The size of the sender's address");
    private static final Field SOURCE =
            ALL.field(FieldType.MAC, "sll.src.eth", "Source").at(0, 6).declare("The station that sent the frame");
    private static final Field OTHER_SOURCE =
            ALL.bytes("sll.src.other", "Source").declare("A sender's address that is no MAC address");
    private static final Field TYPE = ALL.unsigned("sll.etype", "Protocol")
            .at(14, 2)
            .hex()
            .labels(Numbers.ETHER_TYPES)
            .declare("The payload's EtherType");
    private static final Field LINUX_TYPE = ALL.unsigned("sll.ltype", "Protocol")
            .at(14, 2)
            .hex()
            .labels(Labels.from(1, "Raw 802.3").and(LLC, "802.2 LLC"))
            .declare("Linux's number for a payload that has no EtherType");
    private static final Field INTERFACE =
            ALL.unsigned("sll.ifindex", "Interface index").at(4, 4).declare("The interface that the frame passed");
    private static final Field TRAILER =
            ALL.bytes("sll.trailer", "Padding").declare("Bytes after the payload's own end");

    private static final Layout FIRST = new Layout(16, 6, PACKET_TYPE, DEVICE, ADDRESS_LENGTH, TYPE, LINUX_TYPE);
    private static final Layout SECOND = new Layout(
            20, 12, PACKET_TYPE.at(10, 1), DEVICE.at(8), ADDRESS_LENGTH.at(11, 1), TYPE.at(0), LINUX_TYPE.at(0));

    public LinuxCooked() {
        super(ALL, "SLL", linkType(LinkType.LINUX_SLL), linkType(LinkType.LINUX_SLL2));
    }

    @Override
    public void parse(Layer layer) {
        Layout layout = layout(layer);
        if (!layer.require(layout.size, "the header")) {
            return;
        }
        Bytes bytes = layer.bytes();
        if (layout.addressLength.read(bytes) == 6) {
            // The header keeps no destination.
            Packet packet = layer.packet();
            setMacs(layer, SOURCE.read(bytes, layout.address), ALL_STATIONS);
            if (layout.packetType.read(bytes) != BROADCAST) {
                packet.destination().set(Address.Kind.NONE, packet.frame().interfaceId(), 0, Address.NO_PORT);
            }
        }
        int type = layout.device.read(bytes) == NETLINK ? 0 : layout.type.readInt(bytes);
        if (type >= Numbers.FIRST_ETHER_TYPE) {
            carryTypeOrLength(layer, type, layout.size, layer.wireLength());
        } else if (type == LLC) {
            carryLlc(layer, layout.size, layer.wireLength());
        } else {
            layer.carryData(layout.size, layer.wireLength());
        }
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        Layout layout = layout(layer);
        if (layout.size == SECOND.size) {
            out.add(INTERFACE);
        }
        out.add(layout.packetType);
        out.add(layout.device);
        out.add(layout.addressLength);
        int size = layer.bytes().has(0, layout.size) ? layout.addressLength.readInt(layer.bytes()) : 0;
        if (size == 6) {
            out.add(SOURCE, layout.address);
        } else if (size != 0) {
            out.add(OTHER_SOURCE, layout.address, Math.min(size, 8));
        }
        addTypeOrLength(layer, out, layout.type, layout.linuxType);
        addPadding(layer, out, TRAILER, layer.wireLength());
    }

    private static Layout layout(Layer layer) {
        return layer.packet().frame().linkType() == LinkType.LINUX_SLL2 ? SECOND : FIRST;
    }

    private record Layout(
            int size, int address, Field packetType, Field device, Field addressLength, Field type, Field linuxType) {}
}
