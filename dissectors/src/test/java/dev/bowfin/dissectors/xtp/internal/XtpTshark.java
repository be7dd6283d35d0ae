package dev.bowfin.dissectors.xtp.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.FieldNode;
import dev.bowfin.dissectors.field.FieldTree;
import dev.bowfin.dissectors.testing.Dissect;
import dev.bowfin.dissectors.testing.Outside;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Compares our reading of XTP packets with tshark's, allowing only for what tshark is known to get wrong. */
public final class XtpTshark {
    private static final int IP_HEADER = 20;

    private XtpTshark() {}

    /** Asserts that both give every field of tshark's the same value, and returns the fields that had one. */
    public static Set<String> assertAgrees(List<Bytes> packets, Path folder) throws IOException {
        List<String> names = fieldNames();
        List<String> options = new ArrayList<>(List.of("-T", "fields"));
        names.forEach(name -> options.addAll(List.of("-e", name)));
        List<String> lines = Outside.tshark(write(packets, folder.resolve("xtp.pcap")), options.toArray(String[]::new));
        assertThat(lines).hasSameSizeAs(packets);
        Set<String> compared = new TreeSet<>();
        for (int i = 0; i < packets.size(); i++) {
            Bytes packet = packets.get(i);
            FieldTree tree = Dissect.message("xtp", packet).tree();
            String[] theirs = lines.get(i).split("\t", -1);
            for (int column = 0; column < names.size(); column++) {
                String name = names.get(column);
                String ours =
                        tree.all(name).stream().map(XtpTshark::asTsharkReads).collect(Collectors.joining(","));
                if (!misread(packet, name)) {
                    assertThat(ours)
                            .as("%s in %s", name, packet)
                            .isEqualTo(theirs[column].replace("True", "1").replace("False", "0"));
                    if (!ours.isEmpty()) {
                        compared.add(name);
                    }
                }
            }
        }
        return compared;
    }

    static List<String> fieldNames() {
        return Outside.run(List.of("tshark", "-G", "fields")).stream()
                .filter(line -> line.startsWith("F\t") && line.contains("\txtp\t"))
                .map(line -> line.split("\t", -1)[2])
                .toList();
    }

    /** tshark reads span edges little-endian. */
    private static String asTsharkReads(FieldNode node) {
        return node.field().name().contains(".span_")
                ? Long.toUnsignedString(Long.reverseBytes(node.number()))
                : node.value();
    }

    private static boolean misread(Bytes packet, String name) {
        XtpType type = Objects.requireNonNull(XtpLayout.type(packet));
        int address = XtpLayout.addressAt(packet, type);
        boolean otherAddress = address != XtpLayout.ABSENT && packet.u16(address) != 16;
        boolean assumedLayout = otherAddress && packet.u8(address + 3) > XtpAddress.IPV4;
        return switch (type) {
            // It shows no data in a FIRST, and looks for the traffic specifier after 16 bytes whatever alen says.
            case FIRST, JCNTL ->
                name.startsWith("xtp.data")
                        || (otherAddress && name.startsWith("xtp.tspec"))
                        || (assumedLayout && name.endsWith("port"));
            // It shows only the header of a JOIN.
            case JOIN -> name.startsWith("xtp.aseg") || name.startsWith("xtp.tspec");
            // It reads the address segment of an address resolution as text.
            case DIAG -> address != XtpLayout.ABSENT && (name.startsWith("xtp.aseg") || name.equals("xtp.diag.msg"));
            // It shows no field of an error control segment whose nspan is wrong.
            case ECNTL -> XtpLayout.spansFault(packet, packet.length()) != null && name.startsWith("xtp.ecntl");
            default -> false;
        };
    }

    /** IP protocol 36 is the only way into tshark's dissector. */
    private static Path write(List<Bytes> packets, Path file) throws IOException {
        try (OutputStream out = Files.newOutputStream(file)) {
            out.write(Bytes.hex("a1b2c3d4 00020004 00000000 00000000 00040000 00000065")
                    .toArray());
            for (Bytes packet : packets) {
                int length = IP_HEADER + packet.length();
                out.write(Bytes.zeros(16).put(8, 4, length).put(12, 4, length).toArray());
                out.write(Bytes.hex("4500 0000 00000000 4024 0000 c0000201 c0000202")
                        .put(2, 2, length)
                        .toArray());
                out.write(packet.toArray());
            }
        }
        return file;
    }
}
