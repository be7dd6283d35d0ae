package dev.bowfin.app.cli;

import static dev.bowfin.app.testing.Run.bowfin;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.app.testing.Run;
import dev.bowfin.dissectors.trace.CaptureInterface;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.dissectors.trace.TraceWriter;
import dev.bowfin.stacks.testing.Analyses;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Names, diagnostics and comments that try to be markup, formulas, paths or terminal commands stay text. */
class TraceTextTest {
    private static final String HOSTILE = "=<b>&\"\u001b[2J\n/../\u009b";
    private static final String TYPED = "\"=<b>&\\\"\u001b[2J\\n/../\"";
    private static final String SCENARIOS = """
            case names
            protocol lastport
            engine A initiator node-name=TEXT
            engine B responder node-name=TEXT service-name=TEXT
            A solicit TEXT
            A connect TEXT
            A expect connected
            A send TEXT
            A expect sent
            A expect AppSolRspMsgRcv node=other within 1ms

            case diag
            protocol xtp
            engine A initiator
            script B
            A connect
            B expect FIRST $k=key $y=sync
            B send DIAG key=($k+0x8000000000000000) sync=$y code=1 val=1 msg=TEXT
            B expect DATA within 1ms
            """.replace("TEXT", TYPED);

    @TempDir
    private static Path folder;

    private static Path trace;
    private static Run scenarios;

    @BeforeAll
    static void record() throws IOException {
        Path plain = folder.resolve("plain.pcapng");
        Path file = Files.writeString(folder.resolve("text.scenario"), SCENARIOS);
        scenarios = bowfin(
                "run", file, "-w", plain, "-o", folder.resolve("report"), "--junit", folder.resolve("junit.xml"));
        assertThat(scenarios.status()).as(scenarios.err()).isEqualTo(1);
        trace = folder.resolve("text.pcapng");
        try (TraceWriter out = TraceWriter.create(trace).comment(HOSTILE)) {
            out.declare(0, CaptureInterface.of(HOSTILE, LinkType.ETHERNET).withDescription(HOSTILE));
            Analyses.frames(plain)
                    .forEach(frame -> out.write(frame.interfaceId(0).comments(List.of(HOSTILE + "\u202E"))));
            out.commit();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "read",
                "read -V -x",
                "read -T json",
                "check",
                "check --json",
                "conversations -V",
                "conversations --json",
                "reports",
                "reports --json",
                "diagram"
            })
    void inTheTerminalAndInJson(String command) {
        Run run = bowfin((Object[]) (command + " " + trace).split(" ", -1));
        assertThat(run.out()).contains("\\x1b[2J");
        assertInert(run.out() + run.err());
        if (command.endsWith("json")) {
            assertInert(String.join("", run.json().findValuesAsText("message")));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"lastport.node_name", "lastport.service_name", "xtp.diag.msg", "frame.comment"})
    void inCsv(String field) {
        Run run = bowfin("read", trace, "-Y", field, "-T", "fields", "-e", field, "-E", "separator=,");
        assertThat(run.lines())
                .isNotEmpty()
                .allMatch(line -> line.matches("(?i)\"'=<b>&\"\"\\\\x1b\\[2J\\\\n/\\.\\./[^\"]*\""));
    }

    @Test
    void inFileNames() throws IOException {
        Path payloads = folder.resolve("payloads");
        assertThat(bowfin("extract", trace, "-o", payloads).status()).isZero();
        try (Stream<Path> files = Files.list(payloads)) {
            assertThat(files)
                    .hasSizeGreaterThan(1)
                    .allMatch(file -> file.getFileName().toString().matches("[\\w.-]+"));
        }
        assertInert(Files.readString(payloads.resolve("manifest.json")));
    }

    @Test
    void inReportsAndDiagrams() throws IOException {
        assertInert(scenarios.out());
        for (String name : List.of("junit.xml", "report/index.html", "report/names.svg", "report/diag.svg")) {
            String markup = Files.readString(folder.resolve(name));
            assertThat(markup).as(name).containsIgnoringCase("=&lt;b&gt;&amp;").doesNotContainIgnoringCase("=<b>");
            assertInert(markup);
        }
    }

    private static void assertInert(String output) {
        assertThat(output).doesNotContainPattern("[\\p{Cc}\\p{Cf}&&[^\n]]").doesNotContain("\n/../");
    }
}
