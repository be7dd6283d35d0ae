package dev.bowfin.app.cli;

import static dev.bowfin.app.testing.Run.bowfin;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.testing.Outside;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.dissectors.trace.TraceWriter;
import dev.bowfin.stacks.testing.Analyses;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever carries a conversation, it has the same outcome and payloads, and draws no error. */
class CarriedTest {
    private static final List<String> ON_ETHERNET =
            List.of("st/read", "st/packing", "st/carrier-ethernet-snap", "xtp/messages", "lastport/transfer");
    private static final String SIGNALLING = "recordings/sscop/recovery.sunatm.pcap";
    private static final Map<Path, List<Frame>> SAMPLES = new ConcurrentHashMap<>();
    private static final Map<String, List<String>> PLAIN = new ConcurrentHashMap<>();

    @TempDir
    private Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"vlan", "vxlan", "geneve", "gre", "nvgre", "erspan2", "erspan3", "pw", "bare-pw"})
    void aTunnelChangesNothingAndItsLabelKeepsNetworksApart(String kind) {
        for (String sample : ON_ETHERNET) {
            same(sample, frame -> Stream.of(Wrapping.tunnel(kind, 1, frame)));
        }
        List<Frame> frames = new ArrayList<>();
        List<String> expected = new ArrayList<>();
        List<String> samples = List.of("xtp/messages", "xtp/selective-retransmission");
        for (String sample : samples) {
            frames(sample).forEach(frame -> frames.add(Wrapping.tunnel(kind, 1 + samples.indexOf(sample), frame)));
            expected.addAll(plain(sample));
        }
        frames.sort(Comparator.comparingLong(Frame::time));
        assertThat(outcome(frames)).containsExactlyInAnyOrderElementsOf(expected);
    }

    @Test
    void anUndeclaredFcsIsNeverData() {
        for (String sample : ON_ETHERNET) {
            same(sample, frame -> Stream.of(Wrapping.withFcs(frame)));
            same(sample, frame -> Stream.of(Wrapping.side(frame) == 0 ? Wrapping.withFcs(frame) : frame));
            same(sample, frame -> Stream.of(frame.number() > 5 ? frame : Wrapping.withFcs(frame)));
            same(sample, frame -> Stream.of(Wrapping.withFcs(Wrapping.tunnel("vlan", 7, frame))));
            same(sample, frame -> Stream.of(Wrapping.withFcs(Wrapping.tunnel("pw", 7, frame))));
            same(sample, frame -> Stream.of(Wrapping.tunnel("erspan2", 7, Wrapping.withFcs(frame))));
        }
        same(
                "xtp/rate-control",
                frame -> Stream.of(
                        Wrapping.like(frame, LinkType.FDDI, frame.bytes() + Wrapping.crcFromTheTop(frame.bytes()))));
    }

    @Test
    void anUndeclaredFcsIsNoPartOfAnStuOnEthernetTwo() {
        Function<Frame, Frame> dix = frame -> {
            String hex = frame.bytes().toString();
            String typed = hex.substring(0, 24) + "8181" + hex.substring(44);
            return Wrapping.like(frame, LinkType.ETHERNET, typed + "0".repeat(Math.max(0, 120 - typed.length())));
        };
        same("st/read", frame -> Stream.of(Wrapping.withFcs(dix.apply(frame))));
        same("st/read", frame -> Stream.of(Wrapping.withFcs(Wrapping.tunnel("vlan", 7, dix.apply(frame)))));
        same("st/read", frame -> Stream.of(Wrapping.tunnel("vxlan", 7, Wrapping.withFcs(dix.apply(frame)))));
        same(
                "st/read",
                frame -> Stream.of(frame.number() < 12 ? dix.apply(frame) : Wrapping.withFcs(dix.apply(frame))));

        List<Frame> frames =
                frames("st/read").stream().map(dix).map(Wrapping::withFcs).toList();
        List<String> lengths = bowfin("read", write(frames), "-T", "fields", "-e", "st.stu_len")
                .lines();
        assertThat(lengths).contains("1024");
        Frame longest = Collections.max(frames, Comparator.comparingInt(Frame::wireLength));
        longest.bytes().put(longest.wireLength() - 4, 4, 0);
        assertThat(bowfin("read", write(frames), "-T", "fields", "-e", "st.stu_len")
                        .lines())
                .isEqualTo(lengths);
        Path cut =
                write(frames.stream().map(frame -> Wrapping.snapped(frame, 100)).toList());
        assertThat(bowfin("read", cut, "-T", "fields", "-e", "st.stu_len").lines())
                .isEqualTo(lengths);
    }

    @Test
    void aWrongUndeclaredFcsIsCorruptionAndNotData() {
        List<Frame> frames = frames("st/read").stream().map(Wrapping::withFcs).toList();
        Frame longest = Collections.max(frames, Comparator.comparingInt(Frame::wireLength));
        longest.bytes().put(200, 1, ~longest.bytes().u8(200));
        Path file = write(frames);
        assertThat(bowfin("read", file, "-Y", "eth.fcs.status == 0").lines()).hasSize(1);
        assertThat(bowfin("read", file, "-Y", "eth.fcs.status == 1").lines()).hasSize(frames.size() - 1);
        assertThat(bowfin("check", file).out()).contains("frame check sequence is wrong");
    }

    @ParameterizedTest
    @ValueSource(strings = {SIGNALLING, "xtp/datagrams", "st/carrier-lane-8023"})
    void cellsAreReassembled(String sample) {
        String[] rule = sample.startsWith("st") ? new String[] {"-d", "atm.vci==32,lane"} : new String[0];
        for (int type : new int[] {3, 7}) {
            same(
                    sample,
                    frame -> Wrapping.cells(frame).stream()
                            .map(cell -> Wrapping.erf(frame, type, 2 + Wrapping.side(frame), cell)),
                    rule);
        }
        for (String word : List.of("00000000", "")) {
            same(
                    sample,
                    frame -> Wrapping.cells(frame).stream().map(cell -> Wrapping.mpls(frame, 1, word + cell)),
                    rule);
            same(
                    sample,
                    frame -> Stream.of(Wrapping.mpls(frame, 1, word + String.join("", Wrapping.cells(frame)))),
                    rule);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"channel", "path", "frames"})
    void oneToOnePseudowiresAreReassembled(String mode) {
        for (int cells : new int[] {1, 2, 1000}) {
            int[] sent = new int[2];
            same(
                    SIGNALLING,
                    frame -> Wrapping.oneToOne(frame, mode, cells, () -> ++sent[Wrapping.side(frame)]).stream());
        }
        same(
                "xtp/datagrams",
                frame -> Wrapping.oneToOne(frame, mode, 3, () -> 0).stream().map(Wrapping::withFcs));
    }

    @Test
    void anUndeclaredFcsIsNoPartOfAPseudowiresCells() {
        same(
                SIGNALLING,
                frame -> Wrapping.cells(frame).stream().map(cell -> Wrapping.withFcs(Wrapping.mpls(frame, 1, cell))));
    }

    @Test
    void framesThatArePackedBehindAnotherAreCountedAndBlameNobody() {
        List<Frame> pdus = frames("recordings/sscop/resync.sunatm.pcap");
        List<Frame> packed = new ArrayList<>();
        for (int i = 0; i < pdus.size(); i++) {
            Frame first = pdus.get(i);
            String cells = String.join("", Wrapping.cells(first));
            if (i + 1 < pdus.size() && Wrapping.side(pdus.get(i + 1)) == Wrapping.side(first)) {
                cells += String.join("", Wrapping.cells(pdus.get(++i)));
            }
            packed.add(Wrapping.mpls(first, 1, "00000000" + cells));
        }
        Path file = write(packed);
        assertThat(errors(file)).isEmpty();
        assertThat(bowfin("check", file).out())
                .contains("did not read " + (pdus.size() - packed.size()) + " AAL5 frames");
    }

    @ParameterizedTest
    @ValueSource(strings = {SIGNALLING, "xtp/datagrams.pcapng"})
    void netMonGivesNoDirectionAndNorDoesItsCopy(String sample) {
        Path netMon = folder.resolve("netmon.cap");
        Path copy = folder.resolve("copy.pcap");
        Outside.run(List.of(
                "editcap", "-F", "netmon2", write(frames(sample), "plain.pcap").toString(), netMon.toString()));
        bowfin("read", netMon, "-w", copy);
        assertThat(errors(netMon)).isEmpty();
        assertThat(bowfin("check", copy).out()).contains(" frames").doesNotContain("one direction", "DTE");
    }

    @Test
    void otherCellsAndSecondSightingsSpoilNoFrame() {
        String management = "0000005a" + "6a".repeat(48);
        String elsewhere = "00000640" + "55".repeat(48);
        same(
                SIGNALLING,
                frame -> Wrapping.cells(frame).stream()
                        .flatMap(cell -> Stream.of(cell, management, elsewhere))
                        .map(cell -> Wrapping.erf(frame, 3, Wrapping.side(frame), cell)));
        same(
                "recordings/sscop/resync.sunatm.pcap",
                frame -> Wrapping.cells(frame).stream()
                        .flatMap(cell -> Stream.of(cell, cell))
                        .map(cell -> Wrapping.erf(frame, 3, Wrapping.side(frame), cell)));
    }

    @Test
    void aMissedCellCostsOnlyItsOwnFrame() {
        List<Frame> pdus = frames(SIGNALLING).subList(0, 12);
        List<Frame> cells = carried(
                pdus,
                frame ->
                        Wrapping.cells(frame).stream().map(cell -> Wrapping.erf(frame, 3, Wrapping.side(frame), cell)));
        assertThat(cells.size()).isGreaterThan(pdus.size());
        for (int missed = 0; missed < cells.size(); missed++) {
            List<Frame> rest = new ArrayList<>(cells);
            rest.remove(missed);
            assertThat(bowfin("read", write(rest), "-Y", "sscop && !_ws.malformed")
                            .lines())
                    .hasSize(pdus.size() - 1);
        }
    }

    @Test
    void aal5PayloadsInAPseudowire() {
        Function<Frame, Stream<Frame>> carrier = frame -> {
            int length = frame.bytes().length();
            return Stream.of(Wrapping.mpls(
                    frame, 1, "00%02x0000".formatted(length < 64 ? length : 0) + Wrapping.payload(frame)));
        };
        same("xtp/datagrams", carrier);
        same(SIGNALLING, carrier, "-d", "mpls.label==101,mplspwatmaal5sdu", "-d", "mpls.label==601,mplspwatmaal5sdu");
    }

    @Test
    void fibreChannelSequencesAreReassembledInAnyOrderAfterTheirFirstFrame() {
        for (int size : new int[] {32, 2112, 1 << 16}) {
            same("st/carrier-fibre-channel", frame -> Wrapping.sequence(frame, size, size == 32).stream());
        }
        same("st/carrier-fibre-channel", frame -> {
            List<Frame> frames = Wrapping.sequence(frame, 40, false);
            Collections.reverse(frames.subList(1, frames.size()));
            return frames.stream();
        });
    }

    @Test
    void aCutTrailerOrMirrorIsNoFaultOfTheSender() {
        for (int snap = 60; snap < 260; snap += 23) {
            int kept = snap;
            for (String sample : List.of(SIGNALLING, "xtp/datagrams", "st/carrier-lane-8023", "st/carrier-lane-8025")) {
                faultless(
                        sample,
                        frame -> Wrapping.snapped(
                                Wrapping.like(
                                        frame, LinkType.SUNATM, frame.bytes().slice(0, 4) + Wrapping.aal5(frame)),
                                kept));
            }
            faultless("st/read", frame -> Wrapping.snapped(Wrapping.withFcs(frame), kept));
            for (String sample : List.of("st/read", "xtp/messages", "lastport/mount")) {
                faultless(
                        sample,
                        frame -> Wrapping.tunnel(
                                "erspan2", frame.wireLength() > kept ? 0x401 : 1, Wrapping.snapped(frame, kept)));
            }
        }
    }

    @Test
    void anStuIsReadAsItsConnectionsEtherTypeNames() {
        String datagram = "4500 0020 1234 4000 4011 a495 c0000201 c0000202 9c41 9c42 000c 0000 61626364";
        for (String type : List.of("0800", "0000")) {
            List<Frame> frames = frames("st/read");
            // The Schedule Header follows SNAP. Its Cksum is cleared, and the EtherType is in the place of B_id.
            int header = 22;
            frames.get(0).bytes().put(header + 12, Bytes.hex("0000" + type));
            Bytes data = Collections.max(frames, Comparator.comparingInt(Frame::wireLength))
                    .bytes();
            data.clear(header + 12, 2).put(header + 40, Bytes.hex(datagram));
            Path file = write(frames);
            assertThat(bowfin("read", file, "-Y", "st && udp.port == 40001").lines())
                    .hasSize(type.equals("0800") ? 1 : 0);
            assertThat(bowfin("conversations", file, "--json").json()).hasSize(1);
        }
    }

    @Test
    void piecesInAnyOrderAreOneCapture() {
        List<Frame> frames = frames(SIGNALLING);
        Path first = write(frames.subList(0, 18), "z.pcap");
        Path second = write(frames.subList(16, 24), "a.pcapng.gz");
        Path third = write(frames.subList(24, frames.size()), "m.pcapng");
        assertThat(outcome(third, first, second))
                .isEqualTo(outcome(second, third, first, first))
                .isEqualTo(outcome(frames));
        assertThat(bowfin("read", "-r", second, first, third).lines()).hasSize(frames.size() + 2);
        assertThat(bowfin(third, second, first).out()).contains("complete");
        assertThat(bowfin("read", first, "-").err()).contains("Standard input cannot be one of several");
    }

    private void same(String sample, Function<Frame, Stream<Frame>> carrier, String... options) {
        List<Object> arguments = new ArrayList<>(List.of(options));
        arguments.add(write(carried(frames(sample), carrier)));
        List<String> outcome = outcome(arguments.toArray());
        assertThat(outcome).as(sample).isNotEmpty().isEqualTo(plain(sample));
    }

    private List<String> plain(String sample) {
        return PLAIN.computeIfAbsent(sample, absent -> outcome(frames(sample)));
    }

    private void faultless(String sample, UnaryOperator<Frame> carrier) {
        Path file = write(frames(sample).stream().map(carrier).toList());
        assertThat(errors(file)).as(sample).isEmpty();
    }

    private static List<Frame> carried(List<Frame> frames, Function<Frame, Stream<Frame>> carrier) {
        return frames.stream().flatMap(carrier).toList();
    }

    private List<String> outcome(List<Frame> frames) {
        return outcome(write(frames));
    }

    private static List<String> outcome(Object... arguments) {
        List<String> outcome = new ArrayList<>();
        for (JsonNode each : json("conversations", arguments)) {
            outcome.add(each.get("state") + " " + each.get("retransmissions") + " " + each.findValues("status")
                    + each.findValues("sha256"));
        }
        outcome.addAll(errors(arguments));
        return outcome;
    }

    private static List<String> errors(Object... arguments) {
        return json("check", arguments)
                .valueStream()
                .filter(finding -> finding.get("severity").asText().equals("error"))
                .map(finding -> finding.get("message").asText())
                .toList();
    }

    private static JsonNode json(String command, Object... arguments) {
        return bowfin(Stream.concat(Stream.of(command, "--json"), Stream.of(arguments))
                        .toArray())
                .json();
    }

    private static List<Frame> frames(String sample) {
        Path file = Outside.project("samples/" + sample + (sample.contains(".") ? "" : ".pcapng"));
        return SAMPLES.computeIfAbsent(file, Analyses::frames).stream()
                .map(Frame::copy)
                .toList();
    }

    private Path write(List<Frame> frames) {
        // As a stream, since a file that is saved waits for the disk.
        Path file = folder.resolve("carried.pcapng");
        try (OutputStream stream = Files.newOutputStream(file);
                TraceWriter out = TraceWriter.to(stream, "carried", TraceWriter.Format.PCAPNG)) {
            frames.forEach(out::write);
            out.commit();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return file;
    }

    private Path write(List<Frame> frames, String name) {
        try (TraceWriter out = TraceWriter.create(folder.resolve(name))) {
            frames.forEach(out::write);
            out.commit();
        }
        return folder.resolve(name);
    }
}
