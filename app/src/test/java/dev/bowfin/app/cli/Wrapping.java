package dev.bowfin.app.cli;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import java.util.zip.CRC32;

/** Puts the frames of a sample on other carriers, written out from their standards. */
final class Wrapping {
    private static final String NEAR = "02aa00000001";
    private static final String FAR = "02aa00000002";

    private Wrapping() {}

    static Frame like(Frame model, int linkType, String hex) {
        return Frame.of(linkType, model.time(), Bytes.hex(hex)).interfaceId(model.interfaceId());
    }

    /** 0 or 1, by the sender of an Ethernet or SunATM frame. */
    static int side(Frame frame) {
        return frame.linkType() == LinkType.SUNATM
                ? 1 - (frame.bytes().u8(0) >> 7)
                : 1 - frame.bytes().u8(11) % 2;
    }

    /** @param kind a tunnel's name, with a label that keeps it apart from others of its kind */
    static Frame tunnel(String kind, int label, Frame frame) {
        String inner = frame.bytes().toString();
        return switch (kind) {
            case "vlan" ->
                like(
                        frame,
                        LinkType.ETHERNET,
                        inner.substring(0, 24) + "8100%04x".formatted(label) + inner.substring(24));
            case "vxlan" -> udp(frame, 4789, "08000000 %06x00".formatted(label) + inner);
            case "geneve" -> udp(frame, 6081, "01006558 %06x00 ffff0100".formatted(label) + inner);
            case "gre" -> ip(frame, 47, "20006558 %08x".formatted(label) + inner);
            case "nvgre" -> ip(frame, 47, "20006558 %06x%02x".formatted(0x1000 + label, frame.number() & 0xFF) + inner);
            case "erspan2" -> ip(frame, 47, "100088be 00000001 1000%04x 00000000".formatted(label) + inner);
            case "erspan3" -> ip(frame, 47, "100022eb 00000001 2000%04x 00000000 00000000".formatted(label) + inner);
            case "pw" -> mpls(frame, label, "00000000" + inner);
            case "bare-pw" -> mpls(frame, label, inner);
            default -> throw new IllegalArgumentException(kind);
        };
    }

    static Frame ip(Frame model, int protocol, String payload) {
        String header = "4500 %04x 0000 4000 40%02x 0000 0a00000%d 0a00000%d"
                .formatted(20 + Bytes.hex(payload).length(), protocol, 1 + side(model), 2 - side(model));
        return ethernet(model, "0800" + header + payload);
    }

    /** Each direction has its own label. */
    static Frame mpls(Frame model, int label, String payload) {
        return ethernet(model, "8847 003e8040 %05x1ff".formatted(100 + label + 500 * side(model)) + payload);
    }

    static Frame withFcs(Frame frame) {
        return like(frame, frame.linkType(), frame.bytes() + crc(frame.bytes()));
    }

    static String crc(Bytes bytes) {
        CRC32 crc = new CRC32();
        crc.update(bytes.toArray());
        return "%08x".formatted(Integer.reverseBytes((int) crc.getValue()));
    }

    /** The CRC of AAL5 and FDDI, a bit at a time. */
    static String crcFromTheTop(Bytes bytes) {
        int crc = -1;
        for (int i = 0; i < 8 * bytes.length(); i++) {
            crc = crc << 1 ^ ((crc >>> 31 ^ (bytes.u8(i / 8) >> (7 - i % 8) & 1)) == 0 ? 0 : 0x04C11DB7);
        }
        return "%08x".formatted(~crc);
    }

    static Frame snapped(Frame frame, int length) {
        return Frame.of(
                        frame.linkType(),
                        frame.time(),
                        frame.bytes().slice(0, Math.min(length, frame.bytes().length())))
                .wireLength(frame.wireLength());
    }

    static String payload(Frame sunAtm) {
        return sunAtm.bytes().toString().substring(8);
    }

    /** A SunATM frame's payload with AAL5's padding and trailer. */
    static String aal5(Frame sunAtm) {
        int length = sunAtm.bytes().length() - 4;
        String body = payload(sunAtm) + "00".repeat(Math.floorMod(-length - 8, 48)) + "0000%04x".formatted(length);
        return body + crcFromTheTop(Bytes.hex(body));
    }

    /** The cells of a SunATM frame, without their HECs. */
    static List<String> cells(Frame sunAtm) {
        String whole = aal5(sunAtm);
        return IntStream.range(0, whole.length() / 96)
                .mapToObj(i -> "%08x".formatted(sunAtm.bytes().u24(1) << 4 | (96 * i + 96 == whole.length() ? 2 : 0))
                        + whole.substring(96 * i, 96 * i + 96))
                .toList();
    }

    /** A SunATM frame in packets of so many cells, in RFC 4717's mode for a "channel", a "path" or AAL5 "frames". */
    static List<Frame> oneToOne(Frame sunAtm, String mode, int most, IntSupplier sequence) {
        List<String> cells = cells(sunAtm);
        List<Frame> packets = new ArrayList<>();
        for (int from = 0; from < cells.size(); from += most) {
            int to = Math.min(cells.size(), from + most);
            StringBuilder hex = new StringBuilder(!mode.equals("frames") ? "" : to == cells.size() ? "84" : "80");
            for (String cell : cells.subList(from, to)) {
                hex.append(mode.equals("channel") ? "0" + cell.charAt(7) : "")
                        .append(mode.equals("path") ? "4" + cell.charAt(7) + cell.substring(3, 7) : "")
                        .append(cell.substring(8));
            }
            packets.add(mpls(sunAtm, 1, "%06x".formatted(sequence.getAsInt()) + hex));
        }
        return packets;
    }

    static Frame erf(Frame model, int type, int port, String body) {
        int length = Bytes.hex(body).length();
        String more = type == 7 || type == 9 ? "00000001" : "";
        String header =
                "%016x %02x %02x %04x 0000 %04x".formatted(0, type, 4 | port, 16 + more.length() / 2 + length, length);
        return like(model, LinkType.ERF, header + more + body).interfaceId(port);
    }

    /** A frame of link type 122 as a Sequence with so many bytes in each frame. */
    static List<Frame> sequence(Frame ipfc, int size, boolean delimited) {
        Bytes whole = ipfc.bytes();
        List<Frame> frames = new ArrayList<>();
        for (int at = 0; at < whole.length(); at += size) {
            int length = Math.min(size, whole.length() - at);
            int flags = (at + length == whole.length() ? 0x08_0000 : 0) | (-length & 3);
            String frame = "04 0100%02x 00 0100%02x 05 %06x 01 %02x %04x 0001 ffff 00000000"
                            .formatted(
                                    whole.u8(7), whole.u8(15), flags, at == 0 ? 0x20 : 0, (0xFFFE + at / size) & 0xFFFF)
                    + whole.slice(at, length)
                    + "00".repeat(-length & 3);
            frames.add(
                    delimited
                            ? like(
                                    ipfc,
                                    LinkType.FC_2_WITH_DELIMITERS,
                                    "bcb55656" + frame + crc(Bytes.hex(frame)) + "bc957575")
                            : like(ipfc, LinkType.FC_2, frame));
        }
        return frames;
    }

    private static Frame udp(Frame model, int port, String payload) {
        int from = 49_152 + side(model);
        return ip(
                model,
                17,
                "%04x %04x %04x 0000"
                                .formatted(from, port, 8 + Bytes.hex(payload).length())
                        + payload);
    }

    private static Frame ethernet(Frame model, String rest) {
        String frame =
                Bytes.hex((side(model) == 0 ? FAR + NEAR : NEAR + FAR) + rest).toString();
        return like(model, LinkType.ETHERNET, frame + "0".repeat(Math.max(0, 120 - frame.length())));
    }
}
