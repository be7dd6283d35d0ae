package dev.bowfin.dissectors.filter;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.testing.Outside;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.dissectors.trace.TraceWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the same filters over the same frames here and in tshark, where a Lua tap takes them all in one pass. */
class TsharkFilterTest {
    private static final int GENERATED = 3000;
    private static final String TAPS = """
            local taps, hits = {}, {}
            for i, text in ipairs(filters) do
              hits[i] = {}
              local ok, tap = pcall(Listener.new, "frame", text)
              if ok then
                function tap.packet(pinfo) table.insert(hits[i], pinfo.number) end
                taps[i] = tap
              end
            end
            local last = Listener.new("frame")
            function last.draw()
              for i = 1, #filters do print(taps[i] and "[" .. table.concat(hits[i], ", ") .. "]" or "refused") end
            end
            """;

    /** Each line is a filter that both must read alike, or that both must refuse. */
    private static final String WRITTEN = """
            xtp
            !sscop
            eth and not ip
            xtp.cmd.options.sreq
            xtp.cmd.options.sreq == 1
            xtp.cmd.options.sreq == True
            xtp.cmd.ptype.pformat == "DATA"
            xtp.cmd.ptype.pformat in {"FIRST", "CNTL"}
            sscop.type == 0x0b
            sscop.source == "User"
            sscop.source contains "SS"
            sscop.source contains "ss"
            sscop.source matches "^ss"
            sscop.source matches "(?-i)^ss"
            sscop.source ~ r"\\w{5}"
            sscop.source > "T"
            sscop.source in {"User", "x"}
            sscop.source[0:2] == "Us"
            upper(sscop.source) == "USER"
            lower(sscop.source) contains "ss"
            len(sscop.source) == 4
            string(ip.ttl) == "64"
            string(ip.src) contains ".2.1"
            string(eth.src) matches ":02$"
            string(frame.number) matches "^1.$"
            ip.addr == 192.0.2.1
            ip.addr != 192.0.2.1
            ip.addr === 192.0.2.1
            ip.addr !== 192.0.2.1
            ip.addr any_ne 192.0.2.1
            ip.addr all_eq 192.0.2.0/30
            ip.addr == 192.0.2.2/31
            ip.addr != 192.0.2.4/30
            ip.src > 192.0.2.2/31
            ip.src <= 192.0.2.2/31
            ip.src in {192.0.2.1, 192.0.2.4/30}
            ip.src in {192.0.2.2 .. 192.0.2.4}
            all ip.addr in {192.0.2.1 .. 192.0.2.3}
            ip.addr not in {192.0.2.1}
            ip.src == ip.dst
            ip.src < ip.dst
            ip.src & 0.0.0.1 == 0.0.0.1
            ip.src[3] == 2
            ip.src#1 == 192.0.2.1
            ip.src#2
            ip.addr#[-1] == 192.0.2.1
            ipv6.addr == 2001:db8::2
            ipv6.src == 2001:db8::2/127
            ipv6.addr != 2001:db8::/126
            ipv6.src > 2001:db8::2
            ipv6.dst[15] == 03
            eth.src == 02:00:00:00:00:01
            eth.src == 02-00-00-00-00-01
            eth.addr == 02.00.00.00.00.03
            eth.src > 02:00:00:00:00:02
            eth.src[0:3] == 02:00:00
            eth.src[4-5] == 00:02
            eth.src[:2] == 02:00
            eth.src[4:] == 00:03
            eth.src[-1] == 01
            eth.src[-2:2] == 00:01
            eth.src[0,5] == 02:04
            eth.src[5] & 01
            eth.src[5] == eth.dst[5]
            eth.src[6] == 00
            eth.src contains 00:02
            eth[12:2] == 86:dd
            ip[9] == 24
            ip[9] == '$'
            ip[8] > 0x3f
            xtp[11] & 1f == 02
            xtp[0:8] == xtp[24:8]
            frame[-4:4] == 00:00:00:00
            frame contains "bowfin"
            frame contains "BOWFIN"
            frame contains "\\x62ow\\146in"
            frame contains 62:6f:77
            frame matches "BOW.IN"
            xtp contains "bowfin"
            frame.len == 0x48
            frame.len > 0110
            frame.len == 'H'
            frame.len >= 0b1001000
            frame.len == frame.cap_len
            len(frame) > 80
            len(eth.src) == 6
            len(xtp.sync) == 4
            count(sscop.stat.s) == 2
            count(sscop.stat.s) > 2
            count(sscop.stat.s) == 0
            count(sscop.stat.s) < 3
            max(sscop.stat.s) > 5
            min(sscop.s, sscop.ps) == 1
            max(xtp.sync, xtp.dlen) < 7
            xtp.key > 0x7fffffffffffffff
            xtp.key == 18446744073709551615
            xtp.key & 0x8000000000000000
            xtp.seq - 3 < 2
            xtp.seq - 3 > 100
            xtp.sync * 2 + 1 == 7
            {xtp.sync + 1} * 2 == 8
            xtp.sync + 1 & 3 == 2
            xtp.dlen / xtp.sync == 2
            xtp.dlen % xtp.sync == 0
            frame.time_relative > 10.5
            frame.time_delta == 0.25
            frame.time_epoch >= 1000000020
            frame.time_relative + 1.5 < 5
            frame.time >= "2001-09-09T01:46:50Z"
            frame.time < "Sep 9, 2001 01:46:50.25 UTC"
            frame.time == "2001-09-09 03:46:50+02:00"
            xtp or sscop and ip
            ip and xtp.sync == 1 or sscop
            not ip or not xtp.sync > 2 and eth
            not not ip
            ip.ttl == 256
            ip.ttl == 1.5
            ip.ttl contains 1
            ip.src == 192.0.2.1/33
            eth.src == 02:00
            ip.src == eth.src
            xtp.sync ==
            (xtp
            xtp.cmd.ptype.pformat == "nothing"
            frame[0:0] == 00
            frame matches "("
            upper(ip.ttl) == "A"
            """;

    @TempDir
    Path folder;

    @Test
    void everyFilterSelectsTheFramesThatTsharkSelects() throws IOException {
        List<Frame> frames = Mixture.frames(240);
        Path file = folder.resolve("mixture.pcapng");
        try (TraceWriter writer = TraceWriter.create(file)) {
            frames.forEach(writer::write);
            writer.commit();
        }
        List<String> filters = new ArrayList<>(WRITTEN.lines().toList());
        Random random = new Random(2);
        IntStream.range(0, GENERATED).forEach(i -> filters.add(Mixture.filter(random, 2)));
        String table = filters.stream().map(text -> "[==[" + text + " ]==]").collect(Collectors.joining(",\n"));
        Path script = Files.writeString(folder.resolve("taps.lua"), "local filters = {" + table + "}\n" + TAPS);

        List<String> theirs = Outside.tshark(file, "-q", "-X", "lua_script:" + script);

        Outside.require(!theirs.isEmpty(), "this tshark runs no Lua scripts");
        assertThat(theirs).hasSameSizeAs(filters);
        Packet packet = Dissection.of(Trace.of("mixture", frames)).packet();
        List<String> differences = new ArrayList<>();
        for (int i = 0; i < filters.size(); i++) {
            String ours = selected(filters.get(i), packet, frames.size());
            if (!ours.equals(theirs.get(i))) {
                differences.add(String.format("%n%s: %.50s, in tshark %.50s", filters.get(i), ours, theirs.get(i)));
            }
        }
        assertThat(differences).isEmpty();
        assertThat(theirs.stream().distinct().count())
                .as("different selections")
                .isGreaterThan(GENERATED / 3);
    }

    private static String selected(String filter, Packet packet, int count) {
        try {
            Predicate<Packet> matcher =
                    Filter.compile(filter, Catalog.standard()).matcher();
            return IntStream.rangeClosed(1, count)
                    .filter(number -> matcher.test(packet.read(number)))
                    .boxed()
                    .toList()
                    .toString();
        } catch (FilterProblem refused) {
            return "refused";
        }
    }
}
