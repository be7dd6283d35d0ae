package dev.bowfin.stacks.xtp.internal.observer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.stacks.analysis.Analysis;
import dev.bowfin.stacks.analysis.Content;
import dev.bowfin.stacks.analysis.Conversation;
import dev.bowfin.stacks.analysis.Payload;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.testing.Analyses;
import dev.bowfin.stacks.xtp.internal.Script;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Analysis that keeps everything never takes the short path, so it is the witness for analysis that does. */
class XtpStrideTest {
    private static final int RUNS = 150;
    private static final List<String> OPTIONS =
            List.of("sreq", "eom", "wclose", "rclose", "end", "noerr", "dreq", "res", "xtp.sort=1", "checksum=1");

    @Test
    void theShortPathChangesNoResult() {
        for (int seed = 0; seed < RUNS; seed++) {
            Random random = new Random(seed);
            List<String> lines = transfer(random);
            for (int faults = random.nextInt(6); faults > 0; faults--) {
                disturb(lines, random);
            }
            List<Frame> frames = Script.frames(String.join(";", lines));
            assertThat(results(frames, Analysis.Depth.PAYLOADS))
                    .as("seed %d", seed)
                    .isEqualTo(results(frames, Analysis.Depth.EVERYTHING));
        }
    }

    private static List<String> transfer(Random random) {
        boolean exchange = random.nextBoolean();
        String[] heads = {exchange ? "A %s key=K2" : "A %s key=1", "B %s key=K1"};
        int[] seq = {24, 0};
        int[] sync = {1, 0};
        List<String> lines = new ArrayList<>(List.of(
                "A FIRST key=1 sreq sync=1 seq=100" + (random.nextInt(3) == 0 ? " service=4" : ""),
                "B TCNTL key=K1 rseq=24 alloc=124 echo=1" + (exchange ? " xkey=K2" : "")));
        int writer = random.nextInt(2);
        for (int rounds = 3 + random.nextInt(25); rounds > 0; rounds--) {
            int reader = 1 - writer;
            int packets = 1 + random.nextInt(3);
            int asking = random.nextInt(packets);
            int asked = 0;
            for (int i = 0; i < packets; i++) {
                int length = 1 + random.nextInt(9);
                sync[writer] += i == asking ? 1 : 0;
                lines.add(heads[writer].formatted("DATA")
                        + (i == asking ? " sreq" : "")
                        + " sync=%d seq=%d data=\"%s\""
                                .formatted(
                                        sync[writer],
                                        seq[writer],
                                        Integer.toString(rounds % 10).repeat(length)));
                seq[writer] += length;
                asked = i == asking ? seq[writer] : asked;
            }
            lines.add(heads[reader].formatted("CNTL")
                    + " sync=%d seq=%d rseq=%d alloc=%d echo=%d"
                            .formatted(sync[reader], seq[reader], asked, asked + 100, sync[writer]));
            writer = random.nextInt(10) == 0 ? reader : writer;
        }
        return lines;
    }

    private static void disturb(List<String> lines, Random random) {
        int at = 2 + random.nextInt(lines.size() - 2);
        String line = lines.get(at);
        String option = OPTIONS.get(random.nextInt(OPTIONS.size()));
        switch (line.startsWith("wait") ? 0 : random.nextInt(8)) {
            case 0 -> lines.remove(at);
            case 1 -> lines.add(at, lines.get(Math.max(0, at - 1 - random.nextInt(40))));
            case 2 -> Collections.swap(lines, at, at - 1);
            case 3 -> lines.add(at, "wait 6s");
            case 4 -> lines.set(at, line.contains(option) ? line : line + " " + option);
            case 5 -> lines.set(at, line.replace("key=K2", "key=1").replace("CNTL key=K1", "CNTL key=1"));
            default -> {
                String field = List.of("sync", "seq", "rseq", "alloc", "echo").get(random.nextInt(5));
                int by = List.of(-98, -9, -1, 1, 9, 200).get(random.nextInt(6));
                lines.set(
                        at,
                        Pattern.compile("( " + field + "=)(\\d+)")
                                .matcher(line)
                                .replaceAll(found -> "$1" + Math.max(0, Integer.parseInt(found.group(2)) + by)));
            }
        }
    }

    private static List<String> results(List<Frame> frames, Analysis.Depth depth) {
        Dissection dissection = Dissection.of(Trace.of("test", frames), DecodeAs.standard());
        Analysis analysis =
                Analyses.sound(Analysis.of(dissection, depth, Arguments.NONE).run());
        List<String> results = new ArrayList<>();
        analysis.findings().forEach(each -> results.add(each + " " + each.end() + " " + each.evidence()));
        for (Conversation each : analysis.conversations()) {
            results.add(each.state()
                    + each.verdict()
                    + each.details()
                    + each.loss(End.INITIATOR)
                    + each.loss(End.RESPONDER));
            for (Payload payload : each.payloads()) {
                Content content = payload.content();
                results.add(content.status()
                        + Arrays.toString(
                                content.read(0, (int) content.length()).toArray()));
            }
        }
        return results;
    }
}
