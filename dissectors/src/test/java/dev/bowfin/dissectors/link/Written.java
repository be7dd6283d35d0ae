package dev.bowfin.dissectors.link;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One frame for each carrier, written out from its standard's layout and not by our encoder. */
public enum Written {
    ETHERNET_II(
            LinkType.ETHERNET,
            Parts.MACS + "0800" + Parts.IP_UDP + "00".repeat(14),
            "eth:ip:udp:data",
            "eth.dst=02:00:00:00:00:02 eth.src=02:00:00:00:00:01 eth.type=0x0800 eth.src.lg=1 eth.dst.ig=0 eth.padding="
                    + "00".repeat(14)),
    IEEE_802_3(
            LinkType.ETHERNET,
            Parts.MACS + "0028" + Parts.SNAP + "00".repeat(6),
            "eth:llc:ip:udp:data",
            "eth.len=40 eth.type= llc.dsap=0xaa llc.control=0x0003 llc.oui=0 llc.type=0x0800 eth.padding=000000000000"),
    DEC_SNAP(
            LinkType.ETHERNET,
            Parts.MACS + "0028 aaaa03 08002b 0800" + Parts.IP_UDP,
            "eth:llc:ip:udp:data",
            "llc.oui=524331"),
    VLAN(
            LinkType.ETHERNET,
            Parts.MACS + "8100 a07b 0800" + Parts.IP_UDP,
            "eth:vlan:ip:udp:data",
            "vlan.priority=5 vlan.dei=0 vlan.id=123 vlan.etype=0x0800"),
    QINQ(
            LinkType.ETHERNET,
            Parts.MACS + "88a8 1064 8100 00c8 0028" + Parts.SNAP,
            "eth:ieee8021ad:vlan:llc:ip:udp:data",
            "ieee8021ad.id=100 ieee8021ad.dei=1 vlan.id=200 vlan.len=40"),
    FDDI(
            LinkType.FDDI,
            "54 400000000040 400000000080" + Parts.SNAP,
            "fddi:llc:ip:udp:data",
            "fddi.fc=0x54 fddi.fc.prio=4 fddi.dst=02:00:00:00:00:02 fddi.src=02:00:00:00:00:01"),
    FDDI_SHORT(LinkType.FDDI, "10 0040 0080" + Parts.SNAP, "fddi:llc:ip:udp:data", "fddi.src=00:01:00:00:00:00"),
    TOKEN_RING(
            LinkType.TOKEN_RING,
            "1040 400000000040 400000000080" + Parts.SNAP,
            "tr:llc:ip:udp:data",
            "tr.frame_type=1 tr.dst=40:00:00:00:00:40 tr.sr=0"),
    SOURCE_ROUTED(
            LinkType.TOKEN_RING,
            "1040 400000000040 c00000000080 06b0 0011 0020" + Parts.SNAP,
            "tr:llc:ip:udp:data",
            "tr.sr=1 tr.rif_bytes=6 tr.direction=128 tr.max_frame_size=48 tr.rif.ring=0x0001,0x0002 tr.rif.bridge=0x01"),
    COOKED(
            LinkType.LINUX_SLL,
            "0004 0001 0006 0200000000010000 0800" + Parts.IP_UDP,
            "sll:ip:udp:data",
            "sll.pkttype=4 sll.src.eth=02:00:00:00:00:01 sll.etype=0x0800"),
    COOKED_LLC(
            LinkType.LINUX_SLL,
            "0001 0001 0006 0200000000010000 0004" + Parts.SNAP,
            "sll:llc:ip:udp:data",
            "sll.ltype=0x0004"),
    COOKED_2(
            LinkType.LINUX_SLL2,
            "0800 0000 00000007 0001 03 06 0200000000010000" + Parts.IP_UDP,
            "sll:ip:udp:data",
            "sll.ifindex=7 sll.pkttype=3 sll.halen=6 sll.src.eth=02:00:00:00:00:01"),
    NULL(LinkType.NULL, "02000000" + Parts.IP_UDP, "null:ip:udp:data", "null.family=2"),
    LOOP(
            LinkType.LOOP,
            "00000018" + Parts.IPV6 + "000c 11 40" + Parts.V6_ENDS + Parts.UDP,
            "null:ipv6:udp:data",
            "null.family=24"),
    RAW_IPV4(
            LinkType.RAW,
            Parts.IP_UDP,
            "raw:ip:udp:data",
            "ip.hdr_len=20 ip.len=32 ip.id=0x1234 ip.flags=0x02 ip.ttl=64 ip.proto=17 ip.checksum.status=1 ip.addr=192.0.2.1,192.0.2.2 udp.port=40001,40002 udp.length=12 udp.checksum.status=3 udp.payload=61626364"),
    IPV4_OPTIONS(
            LinkType.IPV4,
            "4600 0024 1234 4000 4011 0000 c0000201 c0000202 94040000 9c41 9c42 000c 7e87 61626364",
            "ip:udp:data",
            "ip.hdr_len=24 ip.options=94040000 ip.checksum.status=0 udp.checksum.status=1"),
    IPV6_EXTENSIONS(
            LinkType.IPV6,
            Parts.IPV6 + "001c 00 40" + Parts.V6_ENDS + "2c00 010400000000 1100 0000 00000009" + Parts.UDP,
            "ipv6:udp:data",
            "ipv6.tclass=0x000000b8 ipv6.flow=0x012345 ipv6.plen=28 ipv6.src=2001:db8::1 ipv6.fraghdr.ident=0x00000009"),
    RFC_1483(LinkType.ATM_RFC1483, Parts.SNAP, "llc:ip:udp:data", "llc.type=0x0800"),
    RFC_1483_BRIDGED(
            LinkType.ATM_RFC1483,
            "aaaa03 0080c2 0007 0000" + Parts.MACS + "0800" + Parts.IP_UDP,
            "llc:eth:ip:udp:data",
            "llc.pid=0x0007 eth.src=02:00:00:00:00:01"),
    SUNATM_LLC(
            LinkType.SUNATM, "82 03 0120" + Parts.SNAP, "atm:llc:ip:udp:data", "atm.channel=0 atm.vpi=3 atm.vci=288"),
    SUNATM_SIGNALLING(LinkType.SUNATM, "06 01 0021" + Parts.POLL, "atm:sscop", "atm.channel=1 atm.vpi=1 atm.vci=33"),
    SUNATM_TRAILER(
            LinkType.SUNATM,
            "80 00 0005" + Parts.AAL5,
            "atm:aal5:sscop",
            "atm.aal5t_len=8 atm.cells=1 atm.aal5t_crc.status=1"),
    LANE_802_3(
            LinkType.SUNATM,
            "01 00 0040 0007" + Parts.MACS + "0028" + Parts.SNAP + "00".repeat(6),
            "atm:lane:eth:llc:ip:udp:data",
            "atm.le_client.client=0x0007"),
    LANE_DIX(
            LinkType.SUNATM,
            "01 00 0040 0007" + Parts.MACS + "0800" + Parts.IP_UDP,
            "atm:lane:eth:ip:udp:data",
            "eth.type=0x0800"),
    LANE_802_5(
            LinkType.SUNATM,
            "01 00 0040 0007 0040 400000000040 c00000000080 0230" + Parts.SNAP,
            "atm:lane:tr:llc:ip:udp:data",
            "tr.rif_bytes=2"),
    ERF_AAL5(
            LinkType.ERF,
            "0000000001000000 04 05 0044 0000 0034 00000052" + Parts.AAL5,
            "erf:atm:aal5:sscop",
            "erf.types.type=4 atm.channel=1 atm.vpi=0 atm.vci=5 atm.aal5t_crc=0x50a4c15e"),
    ERF_ETHERNET(
            LinkType.ERF,
            "0000000001000000 82 04 0048 0000 002e 1100000000000000 0000" + Parts.MACS + "0800" + Parts.IP_UDP,
            "erf:eth:ip:udp:data",
            "erf.wlen=46 eth.fcs="),
    ERF_MULTICHANNEL(
            LinkType.ERF,
            "0000000001000000 09 07 0048 0000 0034 00030011 00000052" + Parts.AAL5,
            "erf:atm:aal5:sscop",
            "erf.mcaal5.cn=17 erf.mcaal5.port=3 atm.channel=3 atm.vci=5"),
    ERF_CELL(
            LinkType.ERF,
            "0000000001000000 03 04 0044 0000 0034 00000052" + Parts.AAL5,
            "erf:atm:aal5:sscop",
            "atm.channel=0 atm.vci=5 atm.payload_type=1 atm.fragment.count=1"),
    BARE_CELL(LinkType.USER0 + 3, "00000052 ec" + Parts.AAL5, "atm_cells:atm:aal5:sscop", "atm.vci=5"),
    VXLAN(
            LinkType.IPV4,
            Parts.udp(4789, "0800 0000 00abcd 00" + Parts.FRAME),
            "ip:udp:vxlan:eth:ip:udp:data",
            "vxlan.flags=0x0800 vxlan.flag_i=1 vxlan.vni=43981"),
    GENEVE(
            LinkType.IPV4,
            Parts.udp(6081, "02 40 6558 00abcd 00 ffff8101 01020304" + Parts.FRAME),
            "ip:udp:geneve:eth:ip:udp:data",
            "geneve.vni=0x00abcd geneve.flags.critical=1 geneve.options=ffff810101020304"),
    GRE_IP(LinkType.IPV4, Parts.ip(47, "0000 0800" + Parts.IP_UDP), "ip:gre:ip:udp:data", "gre.proto=0x0800 gre.key="),
    GRE_ETHERNET(
            LinkType.IPV4,
            Parts.ip(47, "b000 6558 1234 0000 0000002a 00000007" + Parts.FRAME),
            "ip:gre:eth:ip:udp:data",
            "gre.checksum=0x1234 gre.checksum.status=0 gre.key=0x0000002a gre.sequence_number=7"),
    ERSPAN_I(LinkType.IPV4, Parts.ip(47, "0000 88be" + Parts.FRAME), "ip:gre:erspan:eth:ip:udp:data", "erspan.spanid="),
    ERSPAN_II(
            LinkType.IPV4,
            Parts.ip(47, "1000 88be 00000001 1064 b009 00012345" + Parts.FRAME),
            "ip:gre:erspan:eth:ip:udp:data",
            "erspan.version=1 erspan.vlan=100 erspan.cos=5 erspan.encap=2 erspan.spanid=9 erspan.index=74565"),
    ERSPAN_III(
            LinkType.IPV4,
            Parts.ip(47, "1000 22eb 00000001 2064 0009 00000010 0007 002f 0c000001 00000002" + Parts.FRAME),
            "ip:gre:erspan:eth:ip:udp:data",
            "erspan.timestamp=16 erspan.sgt=7 erspan.hw=2 erspan.direction=1 erspan.gra=3 erspan.o=1"),
    MPLS_IP(
            LinkType.ETHERNET,
            Parts.MACS + "8847 00010a40 00011140" + Parts.IP_UDP,
            "eth:mpls:mpls:ip:udp:data",
            "mpls.label=16,17 mpls.exp=5,0 mpls.bottom=0,1 mpls.ttl=64,64"),
    PW_ETHERNET(
            LinkType.ETHERNET,
            Parts.MACS + "8847 000641ff 00000009" + Parts.FRAME,
            "eth:mpls:pwethcw:eth:ip:udp:data",
            "pweth.cw.sequence_number=9"),
    PW_ETHERNET_NO_WORD(
            LinkType.ETHERNET,
            Parts.MACS + "8847 000651ff" + Parts.FRAME,
            "eth:mpls:pwethnocw:eth:ip:udp:data",
            "mpls.label=101"),
    PW_CELLS(
            LinkType.ETHERNET,
            Parts.MACS + "8847 000661ff 00000009 00000052" + Parts.AAL5,
            "eth:mpls:mplspwatmn1cw:atm:aal5:sscop",
            "pw.cw.seqno=9 atm.vpi=0 atm.vci=5"),
    PW_CELLS_NO_WORD(
            LinkType.ETHERNET,
            Parts.MACS + "8847 000671ff 12300200" + "00".repeat(48),
            "eth:mpls:mplspwatmn1nocw:atm:data",
            "atm.vpi=291 atm.vci=32"),
    PW_ONE_TO_ONE(
            LinkType.ETHERNET,
            Parts.MACS + "8847 000691ff 000009 42 0005" + Parts.AAL5,
            "eth:mpls:mplspwatm11_or_aal5pdu:atm:aal5:sscop",
            "pw.cw.seqno=9 atm.vci=5"),
    PW_AAL5(
            LinkType.ETHERNET,
            Parts.MACS + "8847 000681ff 002c0009" + Parts.SNAP,
            "eth:mpls:mplspwatmaal5sdu:llc:ip:udp:data",
            "pw.cw.length=44 atm.pt=0"),
    FC_FRAME(
            LinkType.FC_2,
            "04 010200 00 010100 05 080002 07 20 0000 1234 ffff 00000000 1000020000000002 1000020000000001" + Parts.SNAP
                    + "0000",
            "fc:llc:ip:udp:data",
            "fc.d_id=01.02.00 fc.s_id=01.01.00 fc.type=0x05 fc.fctl.seq_last=1 fc.seq_id=0x07 fc.ox_id=0x1234"),
    FIBRE_CHANNEL(
            LinkType.IP_OVER_FC,
            "1000020000000002 1000020000000001" + Parts.SNAP,
            "ipfc:llc:ip:udp:data",
            "ipfc.nh.da=10:00:02:00:00:00:00:02"),
    HIPPI_6400(
            LinkType.USER0,
            Parts.MACS + "00000028" + Parts.SNAP + "00".repeat(8),
            "hippi_6400:llc:ip:udp:data",
            "hippi_6400.m_len=40 hippi_6400.src=02:00:00:00:00:01 hippi_6400.padding=0000000000000000"),
    HIPPI_FP(
            LinkType.USER0 + 1,
            "0c000000 00000038" + Parts.MACS + "00000028" + Parts.SNAP,
            "hippi_fp:hippi_6400:llc:ip:udp:data",
            "hippi_fp.ulp_id=0x0c hippi_fp.d2_size=56"),
    HIPPI_LE(
            LinkType.USER0 + 1,
            "04800018 00000028 00000000 00000000 0000020000000002 0000020000000001" + Parts.SNAP,
            "hippi_fp:llc:ip:udp:data",
            "hippi_fp.p=1 hippi_fp.d1_area_size=3"),
    BARE_AAL5(LinkType.USER0 + 2, Parts.AAL5, "aal5:sscop", "atm.padding=" + "00".repeat(32)),
    EXPORTED(
            LinkType.EXPORTED_PDU,
            "000c0008 7373636f70000000 00140004 c0000201 00150004 c0000202 00190004 00009c41 001a0004 00009c42 00000000"
                    + Parts.POLL,
            "exported_pdu:sscop",
            "exported_pdu.prot_name=sscop exported_pdu.ipv4_dst=192.0.2.2 exported_pdu.src_port=40001");

    public static final DecodeAs RULES = DecodeAs.standard()
            .with("user_dlt==0,hippi_6400")
            .with("user_dlt==1,hippi_fp")
            .with("user_dlt==2,aal5")
            .with("user_dlt==3,atm_cells");

    final int linkType;
    final String hex;
    final String layers;
    final String values;

    Written(int linkType, String hex, String layers, String values) {
        this.linkType = linkType;
        this.hex = hex;
        this.layers = layers;
        this.values = values;
    }

    static String layers(Packet packet) {
        return IntStream.range(0, packet.depth())
                .mapToObj(i -> packet.layer(i).protocol().name())
                .collect(Collectors.joining(":"));
    }

    public Frame frame() {
        return Frame.of(linkType, 1_000_000_000L, Bytes.hex(hex));
    }

    /** What the frames have in common. */
    static final class Parts {
        static final String MACS = "020000000002 020000000001";
        static final String UDP = "9c41 9c42 000c 0000 61626364";
        static final String IP_UDP = "4500 0020 1234 4000 4011 a495 c0000201 c0000202" + UDP;
        static final String SNAP = "aaaa03 000000 0800" + IP_UDP;
        static final String IPV6 = "6b812345";
        static final String V6_ENDS = "20010db8000000000000000000000001 20010db8000000000000000000000002";
        static final String POLL = "00000002 0a000009";
        static final String AAL5 = POLL + "00".repeat(32) + "00000008 50a4c15e";
        static final String FRAME = MACS + "0800" + IP_UDP;

        private Parts() {}

        /** An IPv4 datagram, without its checksum. */
        static String ip(int protocol, String payload) {
            return "4500 %04x 0001 0000 40%02x 0000 c6336401 c6336402 %s"
                    .formatted(20 + Bytes.hex(payload).length(), protocol, payload);
        }

        static String udp(int port, String payload) {
            return ip(
                    17,
                    "c350 %04x %04x 0000 %s"
                            .formatted(port, 8 + Bytes.hex(payload).length(), payload));
        }
    }
}
