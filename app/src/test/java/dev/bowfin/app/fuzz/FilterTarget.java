package dev.bowfin.app.fuzz;

import dev.bowfin.dissectors.filter.Filter;
import dev.bowfin.dissectors.filter.FilterProblem;
import dev.bowfin.dissectors.filter.internal.Completions;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.stacks.analysis.Analysis;
import dev.bowfin.stacks.testing.Analyses;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Display filters: completed, compiled, and matched against some frames of each protocol. */
final class FilterTarget extends TextTarget {
    private List<Packet> packets;

    @Override
    List<String> texts() {
        return List.of(
                "xtp.cmd.options.sreq == 1 and ip.addr == 192.0.2.0/24",
                "st.op == Clear_To_Send xor not (st.blocksize >= 0x10 || finding.severity == error)",
                "lastport.node_name contains \"a\\tb\\x41\\101\\u0041\" or lastport.node_name matches r\"^(a|\\w)+$\"",
                "sscop.s in {1, 5..9} && sscop.mr not in {0b11 .. 0144} && 60 < frame.len <= 'd'",
                "any sscop.stat.s !== 3 or all eth.addr === 02:00:00:00:00:01",
                "frame[0:2, 4-6, -1, :3, 9:] contains 0a:1b and eth.src[0] & 0x01",
                "{frame.len + 2} * 3 / frame.number % 7 - -1 > len(frame) & 255",
                "upper(string(frame.len)) == lower(\"A\") or count(eth.addr) > max(1, frame.len) or abs(min(1, frame.len)) == 1",
                "frame.time > \"2001-02-03 04:05:06.7\" or frame.time < \"Feb 3, 2001 04:05:06 UTC\"",
                "frame.time_relative * 2 > 0.25 and frame.time - frame.time_delta != \"2001-02-03T04:05:06Z\"",
                "eth.type#1 == 0x0800 or ip.src#[1-2] == ip.dst or ipv6.addr == 2001:db8::/32");
    }

    @Override
    void read(String text) {
        Completions.at(text, text.length(), Analysis.catalog());
        Completions.at(text, text.length() / 2, Analysis.catalog());
        try {
            Predicate<Packet> matcher = Filter.compile(text, Analysis.catalog()).matcher();
            packets().forEach(matcher::test);
        } catch (FilterProblem mistake) {
            Reading.require(
                    0 <= mistake.start() && mistake.start() <= mistake.end() && mistake.end() <= text.length(),
                    "The mistake lies outside the text");
            throw mistake;
        }
    }

    private List<Packet> packets() {
        if (packets == null) {
            packets = new ArrayList<>();
            for (Path file : Samples.matching("(st/read|xtp/multicast|lastport/mount|sscop/loss)\\.pcapng")) {
                Dissection dissection = Analyses.of(file).dissection();
                IntStream.of(1, 5, 9)
                        .forEach(number -> packets.add(dissection.packet().read(number)));
            }
        }
        return packets;
    }
}
