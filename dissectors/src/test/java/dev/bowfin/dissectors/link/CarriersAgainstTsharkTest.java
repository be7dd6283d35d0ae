package dev.bowfin.dissectors.link;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.field.FieldValues;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.testing.Dissect;
import dev.bowfin.dissectors.testing.OnPublicTraces;
import dev.bowfin.dissectors.testing.Outside;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.dissectors.trace.TraceWriter;
import dev.bowfin.dissectors.trace.Traces;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every carrier field that tshark also has must print as it does there. */
class CarriersAgainstTsharkTest {
    /** Fields that are ours alone, or that differ on purpose. */
    private static final Pattern APART = Pattern.compile(
            "(atm|fc).(fragment|reassembled|unread).*|hippi.*|atm.sunatm_type|atm.aal5t_crc.status|ieee8021ad.(etype|len|trailer)|ip.options|erf.ehdr");

    /** tshark reads these as something else. */
    private static final Set<Written> BEYOND_TSHARK = Set.of(
            Written.DEC_SNAP,
            Written.FDDI_SHORT,
            Written.SUNATM_TRAILER,
            Written.LANE_802_5,
            Written.HIPPI_6400,
            Written.HIPPI_FP,
            Written.HIPPI_LE,
            Written.PW_ONE_TO_ONE,
            Written.BARE_AAL5,
            Written.BARE_CELL);

    /** Their payloads quote other packets, which tshark goes on to dissect. */
    private static final List<String> OPTIONS = List.of(
            "--disable-protocol",
            "icmp",
            "--disable-protocol",
            "icmpv6",
            "-o",
            "ip.check_checksum:TRUE",
            "-o",
            "udp.check_checksum:TRUE",
            "-o",
            "eth.check_fcs:TRUE",
            "-dmpls.label==100,pwethcw",
            "-dmpls.label==101,pwethnocw",
            "-dmpls.label==102,mplspwatmn1cw",
            "-dmpls.label==103,mplspwatmn1nocw",
            "-dmpls.label==104,mplspwatmaal5sdu",
            "-T",
            "fields");

    @TempDir
    Path folder;

    @Test
    void onWrittenFrames() {
        compare(Stream.of(Written.values())
                .filter(each -> !BEYOND_TSHARK.contains(each))
                .map(Written::frame)
                .toList());
    }

    @Test
    @OnPublicTraces
    void onPublicTraces() throws IOException {
        List<Frame> frames = new ArrayList<>();
        try (Stream<Path> files = Files.list(Outside.shared("traces/formats"))) {
            for (Path file : files.filter(each -> !each.toString().endsWith(".txt"))
                    .sorted()
                    .toList()) {
                try (Trace trace = Traces.open(file)) {
                    Packet packet = Dissection.of(trace).packet();
                    for (int n = 1; trace.await(n); n++) {
                        if (packet.read(n).depth() > 2 || packet.frame().linkType() == LinkType.ETHERNET) {
                            frames.add(packet.frame().copy().interfaceId(0));
                        }
                    }
                }
            }
        }
        assertThat(frames.size()).isGreaterThan(400);
        compare(frames);
    }

    private void compare(List<Frame> frames) {
        Path file = folder.resolve("all.pcapng");
        try (TraceWriter writer = TraceWriter.create(file)) {
            frames.forEach(frame -> writer.write(frame.interfaceId(0)));
            writer.commit();
        }
        List<String> names = Catalog.standard().protocols().stream()
                .filter(protocol -> protocol.getClass().getPackageName().endsWith(".link.internal"))
                .flatMap(protocol -> protocol.fields().fields().stream())
                .filter(field -> field.type() != FieldType.PROTOCOL && field.type() != FieldType.GROUP)
                .map(Field::name)
                .filter(name -> !APART.matcher(name).matches())
                .toList();
        List<String> options = new ArrayList<>(OPTIONS);
        names.forEach(name -> options.addAll(List.of("-e", name)));
        options.add("-2");
        List<String> theirs = Outside.tshark(file, options.toArray(String[]::new));
        assertThat(theirs).hasSameSizeAs(frames);

        Map<String, String> differences = new TreeMap<>();
        List<Field> fields = names.stream().map(Catalog.standard()::field).toList();
        FieldValues values = new FieldValues(fields);
        try (Trace trace = Traces.open(file)) {
            Packet packet = Dissection.of(trace).packet();
            for (int n = 1; trace.await(n); n++) {
                packet.read(n).extract(values);
                String[] columns = theirs.get(n - 1).split("\t", -1);
                for (int i = 0; i < columns.length; i++) {
                    String ours = print(values.of(fields.get(i)));
                    if (!agree(names.get(i), packet, ours, columns[i])) {
                        differences.putIfAbsent(
                                names.get(i) + " " + Written.layers(packet),
                                "frame %d: ours %.40s, tshark's %.40s%n".formatted(n, ours, columns[i]));
                    }
                }
            }
        }
        assertThat(differences).isEmpty();
    }

    private static boolean agree(String field, Packet packet, String ours, String theirs) {
        if (field.matches("fddi.(src|dst|addr)")) {
            // tshark lists each address twice.
            return Set.copyOf(List.of(ours.split(",", -1))).equals(Set.copyOf(List.of(theirs.split(",", -1))));
        }
        return ours.equals(theirs)
                // It splits what follows a payload into padding and trailer by guesswork; we call it all padding.
                || (field.equals("eth.padding") && ours.startsWith(theirs))
                // It does not put cells together.
                || (field.matches("atm.(.*aal5t.*|cells|padding)")
                        && !Dissect.value(packet, "atm.fragment").isEmpty())
                // It knows where ARP ends, which we leave as data.
                || (field.matches("eth.padding|vlan.trailer") && packet.label().equals("ARP"))
                // On a GRE device it calls the same number sll.gretype.
                || (field.equals("sll.etype")
                        && Dissect.value(packet, "sll.hatype").equals("778"))
                || (field.equals("ip.version") && theirs.equals("6"));
    }

    private static String print(FieldValues.Occurrences occurrences) {
        StringBuilder out = new StringBuilder();
        for (int i = 0; i < occurrences.count(); i++) {
            occurrences.print(i, out.append(i == 0 ? "" : ","));
        }
        return out.toString();
    }
}
