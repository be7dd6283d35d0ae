package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.HEADER_LENGTH;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.link.internal.Framing;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.st.internal.StProtocol;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.stacks.analysis.Analysis;
import dev.bowfin.stacks.analysis.Content;
import dev.bowfin.stacks.analysis.Finding;
import dev.bowfin.stacks.analysis.Loss;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.scenario.Outcome;
import dev.bowfin.stacks.scenario.Scenario;
import dev.bowfin.stacks.sim.Tap;
import dev.bowfin.stacks.st.internal.Run;
import dev.bowfin.stacks.testing.Analyses;
import dev.bowfin.stacks.testing.Harm;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Correct ends, as faulty links and captures show them, and the rules of the carriers. */
class StCaptureTest {
    @Test
    void theSameAddressesPortsAndKeysOnTwoVlansAreTwoConnections() {
        List<Frame> first = write("delay=1ms", "", "send aaaaaaaa");
        List<Frame> second = write("delay=1ms", "", "send bbbbbbbb");
        List<Frame> both = new ArrayList<>();
        for (int i = 0; i < first.size(); i++) {
            both.add(tagged(first.get(i), 10, 0));
            both.add(tagged(second.get(i), 20, Duration.ofSeconds(1).toNanos()));
        }
        both.sort(Comparator.comparingLong(Frame::time));
        Analysis analysis = Analyses.of(both, DecodeAs.standard());
        assertThat(analysis.findings()).isEmpty();
        assertThat(analysis.conversations())
                .extracting(each -> each.payloads().get(0).content().read(0, 1).toString())
                .containsExactly("61", "62");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void oneDirectionOfAWriteIsOneConnection(boolean sources) {
        Analysis analysis = Analyses.of(
                new Harm(write("delay=1ms", "bufsize=11 blocksize=12 offset=700", "send pattern:20000"))
                        .oneDirection(sources)
                        .frames(),
                DecodeAs.standard());
        assertThat(Analyses.codes(analysis)).contains("capture.one_direction");
        assertThat(analysis.findings(Severity.WARNING)).isEmpty();
        assertThat(analysis.conversations()).hasSize(1);
        Content content = analysis.conversations().get(0).payloads().get(0).content();
        assertThat(content.status()).isEqualTo(sources ? Content.Status.COMPLETE : Content.Status.PARTIAL);
        assertThat(content.read(0, 20_000).sameAs(Run.pattern(sources ? 20_000 : 0)))
                .isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void skewIsPutRight(boolean side) {
        Analysis analysis = Analyses.of(
                new Harm(write("delay=1ms", "blocksize=11", "send pattern:20000"))
                        .skew(side, 7_000_000)
                        .frames(),
                DecodeAs.standard());
        assertThat(Analyses.codes(analysis)).containsExactly("capture.skew");
        assertThat(analysis.conversations().get(0).payloads().get(0).content().complete())
                .isTrue();
    }

    @Test
    void aLongSilenceWithinABlockIsAStepOfTheClock() {
        List<Frame> frames = write("delay=1ms", "", "send pattern:3000");
        assertThat(Analyses.codes(Analyses.of(
                        new Harm(frames).step(5, Duration.ofHours(1).toNanos()).frames(), DecodeAs.standard())))
                .containsExactly("capture.clock_step");
    }

    /** At the receiver the trace lacks each lost STU. At the sender it shows only that a Block was sent again. */
    @ParameterizedTest
    @CsvSource({"B,13,8,12", "B,10,6,14", "A,10,8,13"})
    void theLossRateIsThatOfTheLink(String host, int blocksize, int least, int most) {
        Run run = new Run("delay=1ms loss=10% seed=3", "max-retry=20", "max-retry=20 blocksize=" + blocksize);
        Tap tap = run.simulation.tapAt(run.simulation.host(host));
        run.ask("connect");
        assertThat(run.ask("send pattern:1000000").name()).isEqualTo("sent");
        Loss loss = Analyses.of(tap.trace()).conversations().get(0).loss(End.INITIATOR);
        assertThat(100.0 * loss.lost() / loss.sent()).isBetween((double) least, (double) most);
    }

    /** Two flipped bits can cancel in one checksum, but that is too rare for these few runs. */
    @Test
    void damageOnTheLinkIsBlamedOnNoEndAndGetsIntoNoWholePayload() {
        int errors = 0;
        for (int seed = 1; seed <= Integer.getInteger("st.runs", 60); seed++) {
            Run run =
                    new Run("delay=1ms corrupt=5% seed=" + seed, "segment=" + (1 + seed % 3), "max-stu=8 blocksize=10");
            Tap tap = run.simulation.tapAt(run.b);
            if (run.ask("connect").kind() != SignalType.Kind.FAILED) {
                run.ask("send pattern:5000 unlimited=" + (seed % 2 == 0));
            }
            Analysis analysis = Analyses.of(tap.trace());
            errors += Analyses.errors(analysis).size();
            assertThat(Analyses.errors(analysis))
                    .as("seed %d", seed)
                    .allMatch(error -> error.end().isEmpty());
            assertThat(analysis.conversations().stream().flatMap(each -> each.payloads().stream()))
                    .as("seed %d", seed)
                    .allMatch(payload -> !payload.content().complete()
                            || payload.content().read(0, 9999).sameAs(Run.pattern(5000)));
        }
        assertThat(errors).isPositive();
    }

    @ParameterizedTest
    @CsvSource({"ETHERNET_SNAP,1024", "LANE_8023,8192", "LANE_DIX,1024", "LANE_8025,16384"})
    void annexALimitsTheStuOfEachCarrier(Carrier carrier, int limit) {
        for (int size : new int[] {limit, limit + 1}) {
            Outcome outcome = Scenario.parse("protocol st\ncarrier "
                            + carrier.name().toLowerCase(Locale.ROOT).replace('_', '-')
                            + "\nscript I peer R\nscript R peer I\nI send Data stu_len=" + size)
                    .cases()
                    .get(0)
                    .run();
            assertThat(Analyses.errors(Analyses.of(outcome.trace())))
                    .extracting(Finding::code)
                    .isEqualTo(size == limit ? List.of() : List.of("st.illegal_stu_size"));
        }
    }

    @Test
    void anEmulatedDixEthernetNeedsItsFill() {
        Frame request = write("delay=1ms", "", "send x").get(0);
        Bytes bare =
                Framing.ethernet(1, 2, StProtocol.ETHER_TYPE_ST, request.bytes().slice(22, HEADER_LENGTH));
        Frame frame = Frame.of(LinkType.SUNATM, 0, Framing.lane(1, 2, bare)).pseudoHeaderLength(4);
        assertThat(Analyses.of(List.of(frame), DecodeAs.standard()).findings())
                .singleElement()
                .satisfies(finding -> {
                    assertThat(finding.code()).isEqualTo("st.bad_framing");
                    assertThat(finding.end()).contains(End.INITIATOR);
                });
    }

    private static List<Frame> write(String link, String parametersOfB, String request) {
        Run run = new Run(link, "", parametersOfB);
        List.of("connect", request, "close").forEach(run::ask);
        return Analyses.frames(run.tap.trace());
    }

    private static Frame tagged(Frame frame, int vlan, long later) {
        Bytes plain = frame.bytes();
        Bytes bytes = Bytes.zeros(plain.length() + 4)
                .put(0, plain.slice(0, 12))
                .put(12, 4, 0x8100_0000L | vlan)
                .put(16, plain.slice(12, plain.length() - 12));
        return Frame.of(frame.linkType(), frame.time() + later, bytes);
    }
}
