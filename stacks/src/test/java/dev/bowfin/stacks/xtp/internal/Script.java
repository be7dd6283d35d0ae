package dev.bowfin.stacks.xtp.internal;

import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.stacks.analysis.Analysis;
import dev.bowfin.stacks.scenario.Outcome;
import dev.bowfin.stacks.scenario.Scenario;
import dev.bowfin.stacks.testing.Analyses;
import dev.bowfin.stacks.testing.ConformanceTests;
import java.util.List;

/** Traces written packet by packet: a line is its sender, then a scenario's send, or else a wait. */
public final class Script {
    /** A's key is 1 and B's is 2. A's data starts at 24, and it has been granted up to 1000. */
    public static final String OPEN =
            "A FIRST key=1 sreq sync=1 seq=1000; B TCNTL key=K1 rseq=24 alloc=1000 echo=1 xkey=K2;";

    private Script() {}

    /** Lines end in a semicolon or a new line. K1, K2 and so on are return keys. */
    public static List<Frame> frames(String lines) {
        StringBuilder text =
                new StringBuilder("protocol xtp\ncarrier ipv4\nscript A\nscript B peer A\nscript C peer A\n");
        for (String line : lines.replaceAll("K(\\d)", "0x800000000000000$1")
                .replace("GROUP", "233.252.0.1")
                .split("[;\n]", -1)) {
            String words = line.strip();
            if (!words.isEmpty()) {
                text.append(
                                words.startsWith("wait")
                                        ? words
                                        : words.charAt(0) + " send" + words.substring(1) + "\nwait 2ms")
                        .append('\n');
            }
        }
        Outcome outcome =
                Scenario.parse(text + "expect frames >=1 any\n").cases().get(0).run();
        ConformanceTests.assertPasses(outcome);
        return Analyses.frames(outcome.trace());
    }

    public static Analysis analyse(String lines) {
        return Analyses.of(frames(lines), DecodeAs.standard());
    }
}
