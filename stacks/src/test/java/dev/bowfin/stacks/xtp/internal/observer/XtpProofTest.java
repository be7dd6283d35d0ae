package dev.bowfin.stacks.xtp.internal.observer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.stacks.analysis.Analysis;
import dev.bowfin.stacks.analysis.Finding;
import dev.bowfin.stacks.analysis.Payload;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.testing.Analyses;
import dev.bowfin.stacks.xtp.internal.Script;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Correct ends in captures that lack frames: no error, and no stream that passes for whole. */
class XtpProofTest {
    private static final String SOME_DATA = Script.OPEN + "A DATA key=K2 sync=1 seq=24 data=\"a\";";

    @Test
    void wcloseInARetransmissionDoesNotEndAStreamThatNamesItsService() {
        String cut = """
                A FIRST key=1 sreq sync=1 service=4; B TCNTL key=K1 rseq=24 alloc=1000 echo=1 service=4
                A DATA key=1 sync=1 seq=24 data="a"
                A DATA key=1 sreq wclose sync=3 seq=25 data="b"
                """;
        assertThat(statuses(Script.analyse(cut))).containsExactly("open");
        assertLacksFrames(cut + "B CNTL key=K1 rclose rseq=27 alloc=1000 echo=3");
        assertThat(statuses(Script.analyse(cut + "B CNTL key=K1 rclose rseq=26 alloc=1000 echo=3")))
                .containsExactly("complete");
    }

    @Test
    void aDiagShowsHowFarThePacketThatCausedItWas() {
        assertLacksFrames(SOME_DATA + "B DIAG key=K1 sync=1 seq=90 code=3");
        assertThat(statuses(Script.analyse(SOME_DATA + "B DIAG key=K1 sync=1 seq=24 code=3")))
                .containsExactly("aborted");
    }

    @Test
    void theSeqOfADiagForAFirstIsNoPosition() {
        Analysis analysis = Script.analyse(
                "A FIRST key=1 sreq sync=1 seq=1000 data=\"a\"; B DIAG key=K1 sync=1 seq=1000 code=4 val=6");
        assertThat(statuses(analysis)).containsExactly("open");
        assertThat(Analyses.codes(analysis)).doesNotContain("capture.missed");
    }

    @Test
    void theAnswerToAJoinShowsHowFarTheStreamHasCome() {
        assertLacksFrames("""
                A FIRST key=1 multi rclose data="a" to GROUP
                B JOIN key=0 multi seq=K4 to GROUP; A JOIN key=1 multi rclose seq=90 to B
                """);
    }

    @Test
    void aReportShowsAMissedTailThoughTheKeyExchangeWasMissedToo() {
        assertLacksFrames("""
                A FIRST key=1 sreq sync=1; A DATA key=K2 sync=1 seq=24 data="a"
                B CNTL key=K1 rseq=90 alloc=1000 echo=1
                """);
    }

    @Test
    void aLastDataThatCannotBeReadLeavesTheStreamPartial() {
        assertThat(statuses(Script.analyse(SOME_DATA + "A DATA key=K2 sync=1 seq=25 dlen=90 data=\"b\"")))
                .containsExactly("partial");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "A DATA key=1 sreq wclose sync=2 seq=26 data=\"z\"; B CNTL key=K1 rclose rseq=27 alloc=1000 echo=2",
                "A DATA key=1 sreq sync=2 seq=25 data=\"y\"; B CNTL key=K1 rseq=26 alloc=1000 echo=2",
                "B CNTL key=K1 rseq=90 alloc=1000 echo=2; A DATA key=1 sync=2 seq=90 data=\"z\"",
                "A DATA key=1 sreq sync=2 seq=25 data=\"b\"; B CNTL key=K1 rseq=26 alloc=1000 echo=2;"
                        + "A DATA key=1 sync=2 seq=26 data=\"z\""
            })
    void aHostThatRestartsUnseenIsNotAccusedAndItsStreamsAreNotSpliced(String afterwards) {
        Analysis analysis = Script.analyse("""
                A FIRST key=1 sreq sync=1; B TCNTL key=K1 rseq=24 alloc=1000 echo=1
                A DATA key=1 sreq sync=2 seq=24 data="a"; B CNTL key=K1 rseq=25 alloc=1000 echo=2
                A DATA key=1 sreq sync=3 seq=25 data="b"; B CNTL key=K1 rseq=26 alloc=1000 echo=3
                wait 30s
                """ + afterwards);
        assertThat(Analyses.errors(analysis)).isEmpty();
        assertThat(statuses(analysis)).containsOnly("partial");
    }

    @Test
    void aVeryLateCopyNeitherSpoilsTheStreamNorExcusesLaterFaults() {
        Analysis analysis = Script.analyse(SOME_DATA + """
                A DATA key=K2 sreq sync=2 seq=25 data="b"; B CNTL key=K1 rseq=26 alloc=1000 echo=2
                wait 30s; A DATA key=K2 sync=1 seq=24 data="a"
                A CNTL key=K2 sreq wclose sync=3 seq=26 alloc=1000; B CNTL key=K1 rseq=26 alloc=1000 echo=3
                """);
        assertThat(statuses(analysis)).containsExactly("complete");
        assertThat(Analyses.errors(analysis)).map(Finding::code).containsExactly("xtp.rclose_withheld");
    }

    @Test
    void withoutTheFirstTheEndThatUsesItsOwnKeyIsTheInitiator() {
        Analysis analysis = Script.analyse("""
                B DATA key=K1 sreq sync=7 seq=500 data="a"
                A CNTL key=1 eom sync=1 seq=24 rseq=501 alloc=1000 echo=7
                """);
        assertThat(Analyses.errors(analysis))
                .map(each -> each.end().orElseThrow())
                .containsExactly(End.INITIATOR);
        assertThat(payloads(analysis)).map(Payload::from).containsExactly(End.RESPONDER);
    }

    private static void assertLacksFrames(String packets) {
        Analysis analysis = Script.analyse(packets);
        assertThat(Analyses.errors(analysis)).isEmpty();
        assertThat(statuses(analysis)).containsExactly("partial");
        assertThat(Analyses.codes(analysis)).contains("capture.missed");
    }

    private static List<String> statuses(Analysis analysis) {
        return payloads(analysis).map(each -> each.content().status().word()).toList();
    }

    private static Stream<Payload> payloads(Analysis analysis) {
        return analysis.conversations().stream().flatMap(each -> each.payloads().stream());
    }
}
