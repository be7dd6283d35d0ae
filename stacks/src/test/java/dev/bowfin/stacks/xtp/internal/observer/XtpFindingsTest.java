package dev.bowfin.stacks.xtp.internal.observer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.testing.Outside;
import dev.bowfin.stacks.analysis.Analysis;
import dev.bowfin.stacks.engine.Parameter;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.testing.Analyses;
import dev.bowfin.stacks.xtp.internal.Script;
import dev.bowfin.stacks.xtp.internal.XtpFindings;
import dev.bowfin.stacks.xtp.internal.XtpParameters;
import dev.bowfin.stacks.xtp.internal.XtpServices;
import java.io.IOException;
import java.nio.file.Files;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Each finding, from a trace with its fault planted. */
class XtpFindingsTest {
    private static final String GROUP = """
            A FIRST key=1 multi rclose sreq sync=1 to GROUP
            B TCNTL key=K1 multi wclose rseq=24 alloc=1000 echo=1 xkey=K2
            C TCNTL key=K1 multi wclose rseq=24 alloc=1000 echo=1 xkey=K3
            """;

    /** Code, severity, frame, words of the message, and the packets. OPEN stands for two and MULTICAST for three. */
    private static final String PLANTED = """
            malformed | error | 3 | dlen is 0 | OPEN A DATA key=K2
            malformed | error | 2 | reserved word | A FIRST key=1; B TCNTL key=K1 rseq=24 alloc=99 rsvd=1
            bad_checksum | error | 3 | 0x0001 is wrong | OPEN A DATA key=K2 seq=24 data="x" checksum=1
            illegal_options | error | 3 | EOM but bears no data | OPEN A CNTL key=K2 eom sync=1 seq=24 alloc=1000
            illegal_options | error | 1 | unused option bits 0x800000 | A FIRST key=1 options=0x800000
            illegal_options | error | 1 | sort 5 without SORT | A FIRST key=1 xtp.sort=5
            illegal_options | error | 1 | MULTI without RCLOSE | A FIRST key=1 multi to GROUP
            illegal_options | error | 3 | MULTI is set in a unicast | OPEN A DATA key=K2 multi seq=24 data="x"
            illegal_options | error | 3 | DIAG never may | OPEN B DIAG key=K1 sreq code=6
            bad_key | error | 1 | key zero | A FIRST key=0
            bad_key | error | 1 | has a return key | A FIRST key=K1
            bad_key | warning | 2 | lacks RTN | A FIRST key=1; B TCNTL key=K1 rseq=24 alloc=99 xkey=2
            bad_key | warning | 3 | xkey differs | OPEN B TCNTL key=K1 rseq=24 alloc=1000 echo=1 xkey=K3
            bad_sync | error | 3 | still 1 | OPEN A DATA key=K2 sreq sync=1 seq=24 data="x"
            bad_spans | error | 3 | ends before it starts | OPEN B ECNTL key=K1 rseq=24 alloc=1000 echo=1 span_le=50 span_re=40
            bad_spans | error | 3 | below rseq | OPEN B ECNTL key=K1 rseq=24 alloc=1000 echo=1 span_le=10 span_re=40
            bad_acknowledgement | error | 3 | had sent only up to 24 | OPEN B CNTL key=K1 rseq=90 alloc=1000 echo=1; A CNTL key=K2 sreq sync=2 seq=24 alloc=1000
            bad_acknowledgement | error | 3 | had sent only up to 25 | OPEN B CNTL key=K1 rseq=90 alloc=1000 echo=1; A DATA key=K2 sreq sync=2 seq=24 data="x"
            bad_acknowledgement | error | 4 | falls back from 24 to 20 | OPEN A CNTL key=K2 sreq sync=2 seq=24 alloc=1000; B CNTL key=K1 rseq=20 alloc=1000 echo=2
            changed_data | error | 4 | Byte 26 differs | OPEN A DATA key=K2 sync=1 seq=24 data="abcd"; A DATA key=K2 sync=1 seq=25 data="bXde"
            changed_data | warning | 4 | Byte 24 differs | OPEN A DATA key=K2 nocheck sync=1 seq=24 data="a"; A DATA key=K2 nocheck sync=1 seq=24 data="b"
            beyond_alloc | error | 3 | reaches 1024, but alloc is 1000 | OPEN A DATA key=K2 sreq sync=2 seq=24 data.len=1000; B CNTL key=K1 rseq=24 alloc=1000 echo=2
            beyond_alloc | error | 3 | reaches 1024 | OPEN A DATA key=K2 sreq sync=2 seq=24 data.len=1000; B CNTL key=K1 rseq=1024 alloc=2000 echo=2
            beyond_alloc | error | 3 | reaches 1024 | OPEN A DATA key=K2 sync=1 seq=24 data.len=1000
            beyond_alloc | warning | 4 | reaches 1024 | OPEN A CNTL key=K2 sreq sync=2 seq=24 alloc=1000; A DATA key=K2 sync=2 seq=24 data.len=1000
            beyond_alloc | warning | 4 | reaches 1024 | OPEN B CNTL key=K1 rseq=24 alloc=1000 echo=1; A DATA key=K2 sync=1 seq=24 data.len=1000
            data_after_wclose | error | 4 | closed at 25 | OPEN A DATA key=K2 wclose sync=1 seq=24 data="x"; A DATA key=K2 wclose sync=1 seq=25 data="y"
            data_after_wclose | error | 4 | closed at 24 | OPEN A CNTL key=K2 end sync=1 seq=24; A DATA key=K2 sync=1 seq=24 data="x"
            early_rclose | error | 3 | had not sent WCLOSE | OPEN B CNTL key=K1 rclose rseq=24 alloc=1000 echo=1; A DATA key=K2 sync=1 seq=24 data="x"
            data_after_wclose | error | 4 | closed at 24 | OPEN A CNTL key=K2 wclose sync=1 seq=24 alloc=1000; A DATA key=K2 sync=1 seq=24 data="x"
            data_after_wclose | error | 2 | before its first byte | A FIRST key=1 rclose; B DATA key=K1 data="x"
            data_after_wclose | error | 4 | receiver sends DATA | MULTICAST B DATA key=K1 multi data="x"
            early_rclose | error | 3 | had not sent WCLOSE | OPEN B CNTL key=K1 rclose rseq=24 alloc=1000 echo=1; A CNTL key=K2 sreq sync=2 seq=24 alloc=1000
            early_rclose | warning | 3 | no WCLOSE | OPEN B CNTL key=K1 rclose rseq=24 alloc=1000 echo=1
            early_rclose | error | 4 | ends at 25 | OPEN A DATA key=K2 wclose sync=1 seq=24 data="x"; B CNTL key=K1 rclose rseq=24 alloc=1000 echo=1
            close_withdrawn | error | 4 | lacks WCLOSE | OPEN A CNTL key=K2 wclose sync=1 seq=24 alloc=1000; A CNTL key=K2 sreq sync=2 seq=24 alloc=1000
            bad_diag | error | 3 | code 3 and value 9 | OPEN B DIAG key=K1 code=3 val=9
            bad_diag | error | 2 | must be ignored | A FIRST key=1 multi rclose to GROUP; B DIAG key=K1 multi code=1 val=1
            rate_exceeded | warning | 3 | ahead of 1000 bytes/s | A FIRST key=1 inrate=1 outrate=1000 outburst=100; A DATA key=1 seq=40 data.len=900; A DATA key=1 seq=940 data.len=100
            rate_exceeded | warning | 4 | ahead of 1000 bytes/s | A FIRST key=1 sreq sync=1; B TCNTL key=K1 rseq=24 alloc=9000 echo=1 xkey=K2 inrate=1000 inburst=100 outrate=1; A DATA key=K2 sync=1 seq=24 data.len=900; A DATA key=K2 sync=1 seq=924 data.len=100
            handshake_failed | warning | 4 | 4 times | A FIRST key=1 sreq sync=1; A FIRST key=1 sreq sync=2; A FIRST key=1 sreq sync=3; A FIRST key=1 sreq sync=4
            diag | warning | 2 | Context Refused: No listener, so no association is made ("go away") | A FIRST key=1; B DIAG key=K1 code=1 val=1 msg="go away"
            abort | warning | 3 | responder aborted | OPEN B CNTL key=K1 end rseq=24 alloc=1000 echo=1
            window_closed | warning | 4 | nothing more | OPEN A DATA key=K2 sync=1 seq=24 data.len=976; B CNTL key=K1 rseq=1000 alloc=1000 echo=1
            data_lost | warning | 2 | lacks 6 bytes | A FIRST key=1 noerr; A DATA key=1 noerr seq=30 data="x"
            profile | warning | 1 | has NOERR, which the stream service | A FIRST key=1 service=4 noerr
            late_start | note | 1 | no FIRST | A DATA key=1 seq=500 data="x"
            gap | note | 3 | lacks bytes 24 to 29 | OPEN A DATA key=K2 sync=1 seq=30 data="x"
            gap | note | 5 | receiver lacks 1 byte | OPEN A DATA key=K2 sync=1 seq=24 data="a"; A DATA key=K2 sync=1 seq=25 data="b"; B ECNTL key=K1 rseq=24 alloc=1000 echo=1 span_le=25 span_re=26
            retransmission | note | 4 | repeats bytes 24 to 24 | OPEN A DATA key=K2 sync=1 seq=24 data="x"; A DATA key=K2 sync=1 seq=24 data="x"
            gap | note | 3 | bytes 24 to 89, which this acknowledges | OPEN B CNTL key=K1 rseq=90 alloc=1000 echo=1
            handshake | note | 4 | asks again | OPEN A DATA key=K2 sreq sync=2 seq=24 data="x"; A CNTL key=K2 sreq sync=3 seq=25 alloc=1000
            close | note | 1 | unacknowledged close | A FIRST key=1 noerr rclose wclose end
            close | note | 4 | only the initiator's stream | OPEN A CNTL key=K2 sreq wclose sync=2 seq=24 alloc=1000; B CNTL key=K1 rclose wclose end rseq=24 echo=2
            membership | note | 4 | 192.0.2.2 leaves | MULTICAST B CNTL key=K1 multi wclose end rseq=24 echo=1
            membership | warning | 4 | ejects 192.0.2.3 | MULTICAST A CNTL key=K3 multi rclose end sync=1 seq=24 to C
            slowest_receiver | note | 6 | 192.0.2.3 kept | MULTICAST A DATA key=1 multi rclose sreq sync=2 seq=24 data="x" to GROUP; B CNTL key=K1 multi wclose rseq=25 alloc=1000 echo=2; wait 50ms; C CNTL key=K1 multi wclose rseq=25 alloc=1000 echo=2
            """;

    @TestFactory
    Stream<DynamicTest> eachPlantedFaultIsFoundAndNoOtherError() {
        return rows().map(row -> DynamicTest.dynamicTest(row[0] + ": " + row[3], () -> {
            Analysis analysis =
                    Script.analyse(row[4].replace("OPEN", Script.OPEN).replace("MULTICAST", GROUP));
            assertThat(analysis.findings())
                    .filteredOn(finding -> finding.code().equals("xtp." + row[0]))
                    .singleElement()
                    .satisfies(finding -> {
                        assertThat(finding.severity().word() + " " + finding.frame())
                                .isEqualTo(row[1] + " " + row[2]);
                        assertThat(finding.message()).contains(row[3]);
                    });
            assertThat(Analyses.errors(analysis)).hasSize(row[1].equals("error") ? 1 : 0);
        }));
    }

    @Test
    void everyFindingIsPlanted() {
        assertThat(rows().map(row -> "xtp." + row[0]).distinct())
                .containsExactlyElementsOf(
                        XtpFindings.ALL.stream().map(FindingType::code).toList());
    }

    @Test
    void theManualNamesEveryFindingParameterServiceAndSignal() throws IOException {
        Stream<String> names = Stream.of(
                        XtpFindings.ALL.stream().map(FindingType::code),
                        XtpParameters.ALL.stream().map(Parameter::name),
                        XtpServices.ALL.stream().map(Service::name),
                        XtpServices.SIGNALS.stream().map(SignalType::name))
                .flatMap(Function.identity());
        assertThat(Files.readString(Outside.project("docs/xtp.md"))
                        + Files.readString(Outside.project("docs/xtp-endpoint.md")))
                .contains(names.map(name -> "`" + name + "`").toList());
    }

    private static Stream<String[]> rows() {
        return PLANTED.lines().map(line -> line.split(" \\| ", -1));
    }
}
