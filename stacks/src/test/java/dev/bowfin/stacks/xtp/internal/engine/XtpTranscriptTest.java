package dev.bowfin.stacks.xtp.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.filter.Filter;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.stacks.analysis.Analysis;
import dev.bowfin.stacks.analysis.Finding;
import dev.bowfin.stacks.sim.Fault;
import dev.bowfin.stacks.sim.Simulation;
import dev.bowfin.stacks.sim.Tap;
import dev.bowfin.stacks.testing.Analyses;
import dev.bowfin.stacks.xtp.internal.Runs;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** The exchanges that the specification draws or spells out, packet by packet. */
class XtpTranscriptTest {
    private Simulation sim = Simulation.pair(Runs.XTP, "delay=1ms", "", "");
    private Tap tap = sim.tap();
    private int skip;

    @Test
    void spansExampleOfClause2322() {
        pair("maxdata=100", "");
        loseBytes400To599And800To899();
        run("A connect data=pattern:1060");
        assertTranscript("""
                A -> B FIRST [SREQ] Port=7000 Len=100 Sync=1
                B -> A TCNTL Rseq=100 Echo=1
                A -> B DATA Seq=100 Len=100
                A -> B DATA Seq=200 Len=100
                A -> B DATA Seq=300 Len=100
                A -x B DATA Seq=400 Len=100
                A -x B DATA Seq=500 Len=100
                A -> B DATA Seq=600 Len=100
                A -> B DATA Seq=700 Len=100
                A -x B DATA Seq=800 Len=100
                A -> B DATA Seq=900 Len=100
                A -> B DATA [SREQ] Seq=1000 Len=100 Sync=2
                B -> A ECNTL Rseq=400 Spans=600-800,900-1100 Echo=2
                A -> B DATA Seq=400 Len=100
                A -> B DATA Seq=500 Len=100
                A -> B DATA [SREQ] Seq=800 Len=100 Sync=3
                B -> A CNTL Rseq=1100 Echo=3
                """);
    }

    @Test
    void goBackNExampleOfClause2322() {
        pair("maxdata=100", "go-back-n=yes");
        loseBytes400To599And800To899();
        run("A connect data=pattern:1060");
        assertThat(tap.transcript()).contains("ECNTL Rseq=400 Spans=1100-1100");
        assertThat(Analyses.of(tap.trace()).conversations().get(0).retransmissions())
                .isEqualTo(7);
    }

    @Test
    void fullyGracefulIndependentCloseOfFigure44() {
        open();
        run("A close", "B close");
        assertTranscript("""
                A -> B CNTL [SREQ, WCLOSE] Seq=40 Rseq=0 Echo=0 Sync=2
                B -> A CNTL [RCLOSE] Rseq=40 Echo=2
                B -> A CNTL [SREQ, RCLOSE, WCLOSE] Rseq=40 Echo=2 Sync=1
                A -> B CNTL [RCLOSE, WCLOSE] Seq=40 Rseq=0 Echo=1
                B -> A CNTL [RCLOSE, WCLOSE, END] Rseq=40 Echo=2
                """, "a fully graceful independent close");
    }

    @Test
    void abbreviatedGracefulCloseOfFigure45() {
        run("A connect");
        skip = 2;
        run("A close");
        assertTranscript("""
                A -> B CNTL [SREQ, WCLOSE] Seq=40 Rseq=0 Echo=0 Sync=2
                B -> A CNTL [SREQ, RCLOSE, WCLOSE] Rseq=40 Echo=2 Sync=1
                A -> B CNTL [RCLOSE, WCLOSE, END] Seq=40 Rseq=0 Echo=1
                """, "an abbreviated graceful close");
    }

    @Test
    void forcedCloseOfFigure46() {
        open();
        run("A close forced");
        assertTranscript("""
                A -> B CNTL [SREQ, WCLOSE] Seq=40 Rseq=0 Echo=0 Sync=2
                B -> A CNTL [RCLOSE] Rseq=40 Echo=2
                A -> B CNTL [WCLOSE, END] Seq=40 Rseq=0 Echo=0
                """, "a forced close");
    }

    @Test
    void abortiveCloseOfFigure47() {
        open();
        run("A abort");
        assertTranscript("A -> B CNTL [END] Seq=40 Rseq=0 Echo=0\n", "aborted the association");
        assertThat(Runs.signals(sim.host("B"), "failed")).hasSize(1);
    }

    @Test
    void unacknowledgedDatagramService() {
        run("A connect service=datagram maxdata=100 data=pattern:80");
        assertTranscript("""
                A -> B FIRST [NOERR, RCLOSE] Port=7000 Len=100
                A -> B DATA [NOERR, RCLOSE, WCLOSE, END] Seq=100 Len=20
                """, "an unacknowledged close");
    }

    @Test
    void acknowledgedDatagramService() {
        run("A connect service=acknowledged-datagram maxdata=100 data=pattern:80");
        assertTranscript("""
                A -> B FIRST [RCLOSE] Port=7000 Len=100
                A -> B DATA [SREQ, RCLOSE, WCLOSE] Seq=100 Len=20 Sync=1
                B -> A CNTL [RCLOSE, WCLOSE, END] Rseq=120 Echo=1
                """, "graceful close");
    }

    @Test
    void transactionServiceOfFigureD1() {
        pair("", "reply=pong");
        run("A connect service=transaction data=ping");
        assertTranscript("""
                A -> B FIRST [SREQ, WCLOSE, EOM] Port=7000 Len=44 Sync=1
                B -> A CNTL [RCLOSE] Rseq=44 Echo=1
                B -> A DATA [SREQ, RCLOSE, WCLOSE, EOM] Seq=0 Len=4 Sync=1
                A -> B CNTL [RCLOSE, WCLOSE, END] Seq=44 Rseq=4 Echo=1
                """, "graceful close");
    }

    @Test
    void reliableStreamServiceOfFigureD2() {
        run("A connect service=stream", "A send hello last=yes");
        assertTranscript("""
                A -> B FIRST [SREQ] Port=7000 Len=40 Sync=1
                B -> A TCNTL Rseq=40 Echo=1
                A -> B DATA [SREQ, WCLOSE] Seq=40 Len=5 Sync=2
                B -> A CNTL [SREQ, RCLOSE, WCLOSE] Rseq=45 Echo=2 Sync=1
                A -> B CNTL [RCLOSE, WCLOSE] Seq=45 Rseq=0 Echo=1
                B -> A CNTL [RCLOSE, WCLOSE, END] Rseq=45 Echo=2
                """, "graceful close");
    }

    @Test
    void unacknowledgedMulticastService() {
        group();
        run("A connect service=multicast", "A send hello", "A close");
        assertTranscript("""
                A -> 233.252.0.1 FIRST [NOERR, MULTI, NOFLOW, RCLOSE] Port=7000 Len=40
                A -> 233.252.0.1 DATA [NOERR, MULTI, NOFLOW, RCLOSE] Seq=40 Len=5
                A -> 233.252.0.1 CNTL [NOERR, MULTI, NOFLOW, RCLOSE, END] Seq=45 Rseq=0 Echo=0
                """, "an unacknowledged close");
        assertThat(sim.host("R2").receivedWhole()).hasSize(1);
    }

    @Test
    void reliableMulticastServiceAndItsCloseOfFigure51() {
        group();
        run("A connect service=reliable-multicast receivers=2", "A send hello last=yes");
        assertTranscript("""
                A -> 233.252.0.1 FIRST [MULTI, SREQ, RCLOSE] Port=7000 Len=40 Sync=1
                R1 -> A TCNTL [MULTI, WCLOSE] Rseq=40 Echo=1
                R2 -> A TCNTL [MULTI, WCLOSE] Rseq=40 Echo=1
                A -> 233.252.0.1 DATA [MULTI, SREQ, RCLOSE, WCLOSE] Seq=40 Len=5 Sync=2
                R1 -> A CNTL [MULTI, RCLOSE, WCLOSE] Rseq=45 Echo=2
                R2 -> A CNTL [MULTI, RCLOSE, WCLOSE] Rseq=45 Echo=2
                A -> 233.252.0.1 CNTL [MULTI, RCLOSE, WCLOSE, END] Seq=45 Rseq=0 Echo=0
                """, "an abbreviated graceful close");
    }

    private void pair(String a, String b) {
        sim = Simulation.pair(Runs.XTP, "delay=1ms", a, b);
        tap = sim.tap();
    }

    private void group() {
        sim = Runs.group(2, "delay=1ms", "", "");
        tap = sim.tap();
    }

    private void open() {
        pair("", "auto-close=no");
        run("A connect");
        skip = 2;
    }

    private void loseBytes400To599And800To899() {
        Filter lost = Filter.compile("xtp.cmd.ptype.pformat == 0 && xtp.seq in {400, 500, 800}", Catalog.standard());
        sim.links().get(0).arm(Fault.DROP, lost.matcher(), 3, Duration.ZERO);
    }

    /** Makes each request, named after its host, and lets it play out. */
    private void run(String... requests) {
        for (String request : requests) {
            sim.host(request.substring(0, 1)).request(request.substring(2));
            sim.runFor(Duration.ofMillis(100));
        }
    }

    /** Compares without times and allocations, and without the packets that only opened the association. */
    private void assertTranscript(String expected) {
        assertThat(tap.transcript().lines().skip(skip).map(line -> line.replaceAll("^\\S+ | Alloc=\\d+", "")))
                .containsExactlyElementsOf(expected.lines().toList());
    }

    private void assertTranscript(String expected, String verdict) {
        assertTranscript(expected);
        Analysis analysis = Analyses.of(tap.trace());
        assertThat(analysis.findings())
                .singleElement()
                .extracting(Finding::message)
                .asString()
                .contains(verdict);
    }
}
