package dev.bowfin.stacks.sscop.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType.Kind;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Simulation;
import dev.bowfin.stacks.sscop.internal.Pdus;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the engine stores, and when it says that all went well, against a scripted peer. */
class SscopDeliveryTest {
    private static final String FULL = "The disk is full";

    private final List<String> calls = new ArrayList<>();

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            POLL ps=1 s=2; END                                           | finish
            POLL ps=1 s=2; END source=SSCOP uu=6279                      | finish
            POLL ps=1 s=2; RS sq=2; END                                  | finish
            POLL ps=1 s=2; END source=SSCOP                              | abandon the peer's SSCOP aborted
            END                                                          | abandon the peer sent no POLL
            RS sq=2; POLL ps=1 s=0; END                                  | abandon the peer sent no POLL
            POLL ps=1 s=3; END                                           | abandon SD 2 from the peer never arrived
            POLL ps=1 s=3; END source=SSCOP uu=6279                      | abandon SD 2 from the peer never arrived
            POLL ps=1 s=2; ER sq=2; END                                  | abandon an error recovery
            POLL ps=1 s=2; BGN sq=2                                      | abandon the peer began a new connection
            """)
    void aStreamIsWholeOnlyIfAPollCountedItAndAUserReleased(String ending, String last) {
        Rig rig = receiving("").receive(ending.split(";", -1));
        assertThat(calls).startsWith("open stream", "write 0 61", "message 1", "write 1 6263", "message 3");
        assertThat(calls).hasSize(6).last().asString().startsWith(last);
        assertThat(outcomes(rig).get(0)).startsWith(last.equals("finish") ? "closed" : "failed");
    }

    @ParameterizedTest
    @CsvSource({"POLL ps=2 s=2, finish", "SD s=2, abandon", "POLL ps=2 s=3, abandon"})
    void releasingWhileThePeerStillSendsCutsItsStream(String crossing, String last) {
        receiving("").receive("POLL ps=1 s=2").request("close").receive(crossing, "ENDAK");
        assertThat(calls).last().asString().startsWith(last);
    }

    @Test
    void aStreamOfWhichEverySdWasLostIsNoOrderlyClose() {
        assertThat(outcomes(new Rig("").receive("BGN sq=1").forget().receive("POLL ps=1 s=2", "END")))
                .containsExactly("failed SD 0 from the peer never arrived");
    }

    @Test
    void eachUdAndMdIsStoredAsAWholeOfItsOwn() {
        new Rig("", 1, inbox("")).receive("UD data=61", "MD data=62");
        assertThat(String.join(", ", calls))
                .isEqualTo("open ud, write 0 61, message 1, finish, open md, write 0 62, message 1, finish");
    }

    @ParameterizedTest
    @CsvSource({"open stream", "write 1", "finish"})
    void aFullDiskAbortsTheConnectionAndNoRepeatedEndIsAcknowledged(String failing) {
        Rig rig = receiving(failing).receive("POLL ps=1 s=2", "END", "END");
        List<String> sent = rig.takeSent();
        assertThat(sent).contains("END Source=SSCOP").doesNotContain("ENDAK");
        assertThat(sent).filteredOn(line -> line.startsWith("STAT")).hasSize(failing.equals("finish") ? 1 : 0);
        assertThat(outcomes(rig)).singleElement().asString().startsWith("failed " + FULL);
        assertThat(rig.receive("BGN sq=2", "END").takeSent()).endsWith("ENDAK");
    }

    @Test
    void aUdThatCannotBeStoredIsAFailureEvenWithNoConnection() {
        Rig rig = new Rig("", 1, inbox("write")).receive("UD data=61");
        assertThat(outcomes(rig)).singleElement().asString().startsWith("failed " + FULL);
        assertThat(calls).last().asString().startsWith("abandon " + FULL);
    }

    @ParameterizedTest
    @CsvSource({"write 30", "finish"})
    void theSenderFailsWhenTheListenersDiskIsFullOnALossyLink(String failing) {
        for (int seed = 1; seed <= 40; seed++) {
            Simulation sim = Simulation.pair(Rig.STACK, "loss=20%,delay=5ms,seed=" + seed, "max-cc=30", "");
            sim.host("B").inbox(inbox(failing));
            Host a = sim.host("A");
            a.request("connect");
            sim.runUntil(() -> a.hasSignalled(Kind.CONNECTED), Duration.ofMinutes(1));
            a.request("send pattern:50 size=10");
            a.request("close");
            sim.runFor(Duration.ofMinutes(2));
            assertThat(a.signals()).map(Signal::kind).contains(Kind.FAILED).doesNotContain(Kind.CLOSED);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            END
            STAT ps=1 r=1 mr=9; END
            STAT ps=1 r=3 mr=9; ERAK; END
            STAT ps=7 r=2 mr=9; ERAK; END
            STAT ps=1 r=2 mr=9 stat.s=0,1; ERAK; END
            RS sq=2; END
            """)
    void noLieOrEarlyEndMakesASendSucceedOrItsConnectionCloseInOrder(String answers) {
        Rig rig = new Rig("").receive("BGN sq=1 mr=9").request("send ab size=1");
        rig.request("poll").forget().receive(answers.split(";", -1));
        assertThat(outcomes(rig)).isNotEmpty().allMatch(outcome -> outcome.startsWith("failed"));
    }

    @Test
    void aPeerThatRemembersAnEarlierRunLetsTheNextOneIn() {
        Set<String> firsts = new HashSet<>();
        for (int seed = 0; seed < 600; seed++) {
            Rig rig = new Rig("random-sq=yes", seed, Inbox.DISCARD).request("connect");
            List<String> sent = rig.receive("BGREJ", "BGAK mr=9").takeSent();
            assertThat(sent).hasSize(2).doesNotHaveDuplicates().allMatch(line -> line.matches("BGN N.SQ.=[1-9].*"));
            assertThat(outcomes(rig)).containsExactly("connected");
            firsts.add(sent.get(0));
        }
        assertThat(firsts).hasSizeGreaterThan(200);
    }

    @ParameterizedTest
    @CsvSource({"BGREJ; BGREJ", "BGREJ uu=6e6f"})
    void aRealRefusalStillFails(String answers) {
        Rig rig = new Rig("random-sq=yes").request("connect").receive(answers.split(";", -1));
        assertThat(outcomes(rig)).containsExactly("failed the peer refused the connection");
    }

    @Test
    void halfOpenConnectionsMakeWayAndBusyOnesStay() {
        Rig rig = new Rig("");
        Route busy = new Route(0, Address.mac(1));
        rig.engine.onMessage(busy, Address.NONE, Pdus.of("BGN sq=1"), 0, rig);
        rig.engine.onMessage(busy, Address.NONE, Pdus.of("SD s=0"), 0, rig);
        for (int i = 0; i < 3000; i++) {
            rig.engine.onMessage(new Route(0, Address.mac(2 + i)), Address.NONE, Pdus.of("BGN sq=1"), 0, rig);
        }
        assertThat(rig.forget().receive("BGN sq=1").takeSent()).endsWith("BGAK N(MR)=64");
        rig.engine.onMessage(busy, Address.NONE, Pdus.of("POLL ps=1 s=1"), 0, rig);
        assertThat(rig.takeSent()).containsExactly("STAT N(R)=1 N(PS)=1 N(MR)=65");
    }

    private Rig receiving(String failing) {
        return new Rig("", 1, inbox(failing))
                .receive("BGN sq=1")
                .forget()
                .receive("SD s=0 data=61", "SD s=1 data=6263");
    }

    private static List<String> outcomes(Rig rig) {
        return rig.signals.stream()
                .filter(signal -> signal.kind() != Kind.OTHER && signal.kind() != Kind.RECEIVED)
                .map(signal -> (signal.name() + " " + signal.values().getOrDefault("reason", "")).strip())
                .toList();
    }

    /** Notes each call, and fails in those that start with some words. */
    private Inbox inbox(String failing) {
        class Noting implements Inbox, Inbox.Item {
            @Override
            public Item open() {
                return open("");
            }

            @Override
            public Item open(String kind) {
                note("open " + kind);
                return this;
            }

            @Override
            public void write(long position, Bytes data) {
                note("write " + position + " " + data);
            }

            @Override
            public void endMessage(long position) {
                note("message " + position);
            }

            @Override
            public void finish() {
                note("finish");
            }

            @Override
            public void abandon() {
                note("abandon");
            }

            @Override
            public void abandon(String cause, long sent) {
                note("abandon " + cause);
            }

            private void note(String call) {
                if (!failing.isEmpty() && call.startsWith(failing)) {
                    throw new Problem(FULL, "Make room");
                }
                calls.add(call);
            }
        }
        return new Noting();
    }
}
