package dev.bowfin.stacks.xtp.internal.engine;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.END;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOERR;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.RCLOSE;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.SREQ;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.WCLOSE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.xtp.internal.XtpAddress;
import dev.bowfin.dissectors.xtp.internal.XtpEncoder;
import dev.bowfin.dissectors.xtp.internal.XtpTraffic;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Simulation;
import dev.bowfin.stacks.sim.Tap;
import dev.bowfin.stacks.xtp.internal.Runs;
import dev.bowfin.stacks.xtp.internal.Shelf;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What reaches the inbox from a scripted sender. Its data starts at sequence number 16. */
class XtpInboxTest {
    private static final int START = 16;
    private static final Bytes DATA = Runs.pattern(400);

    private final Simulation sim = Simulation.pair(Runs.XTP, "delay=1ms", "", "");
    private final Shelf shelf = new Shelf();
    private final Host listener = sim.host("B").inbox(shelf);
    private final Tap tap = sim.tap();
    private final XtpEncoder out = new XtpEncoder(200);
    private int sync;

    /** Each step is the number of a 100-byte packet, then W for WCLOSE, S for SREQ, and x if it is lost. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "0x 1S 2WSx 0WS",
                "0x 1S 2Wx 0W 1WS",
                "0x 1S 2x 3Wx 0W 1W 2WS",
                "0x 1S 2Wx 0Wx 1WS 0WS",
                "0 1x 2WSx 1WS",
                "0x 1x 2WSx 0Wx 1WS 0WS"
            })
    void aRetransmissionWithWcloseDoesNotEndTheStream(String steps) {
        first(0);
        play(steps, 0);
        assertThat(shelf.only().ended).isFalse();
        assertThat(tap.transcript()).doesNotContain("RCLOSE").containsPattern("B -> A CNTL .SREQ");
        control(WCLOSE | SREQ, 400);
        play("0W 1W 2W 3WS", 0);
        assertThat(shelf.only().whole).isTrue();
        assertThat(shelf.only().bytes().sameAs(DATA)).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"0 1 2 3WS", "0x 1 2 3WS 0WS", "0x 1S 0 2 3WS", "0x 1S 2 3WS 0S", "0 1 3WS 3WS 2"})
    void newDataWithWcloseEndsTheStreamWithNoQuestionAsked(String steps) {
        first(0);
        play(steps, 0);
        assertThat(shelf.only().whole).isTrue();
        assertThat(shelf.only().bytes().sameAs(DATA)).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"0 1x 2 3, 100-200", "0x 1 2 3x, 0-100 300-400", "0x 1x 2x 3x, 0-400"})
    void aNoerrStreamWithLossIsHandedOverWithItsGaps(String steps, String gaps) {
        first(NOERR);
        play(steps, NOERR);
        control(NOERR | WCLOSE | SREQ, 400);
        assertKept(gaps, "NOERR");
    }

    @Test
    void anAbortKeepsWhatCameOutOfOrder() {
        first(0);
        play("0 1x 2", 0);
        control(END, 400);
        assertKept("100-200 300-400", "The peer aborted");
    }

    @Test
    void aPeerThatFallsSilentLeavesItsDataWithTheCause() {
        first(0);
        play("0 1", 0);
        sim.runFor(Duration.ofMinutes(2));
        assertKept("", "No answer");
    }

    @Test
    void aPeerWhosePacketsAreRefusedIsNotCalledSilent() {
        first(0);
        play("0", 0);
        control(RCLOSE, 100);
        sim.runFor(Duration.ofMinutes(2));
        assertKept("", "whose last packet was refused with");
    }

    @Test
    void aPeerThatSendsPastItsCloseHasNotSentAWhole() {
        first(0);
        play("0", 0);
        control(WCLOSE | SREQ, 200);
        play("2 1S", 0);
        control(WCLOSE | RCLOSE | END, 200);
        assertKept("", "after it had closed");
        assertThat(Runs.signals(listener, "closed")).isEmpty();
    }

    /** In the acknowledged datagram service the receiver has sent END by then. */
    @ParameterizedTest
    @ValueSource(ints = {0, 2})
    void aStreamThatGoesOnAfterItWasSavedIsNoLongerWhole(int service) {
        first(service == 0 ? 0 : RCLOSE, service);
        play("0WS", 0);
        assertThat(shelf.only().whole).isTrue();
        assertThat(tap.transcript().contains("END")).isEqualTo(service == 2);
        play("1WS 2WS", 0);
        assertKept("100-200", "after it had closed");
    }

    /** The packet in the middle has the bytes that belong 5 places earlier. */
    @ParameterizedTest
    @CsvSource({"0, 105, 1 2 3WS, 121", "0, 95, 2 3WS, 111", "0 2, 105, 1 3WS, 216", "0 1 2 3WS, 105, 3WS, 121"})
    void packetsThatContradictEachOtherMakeNoWhole(String before, int at, String after, int first) {
        first(0);
        play(before, 0);
        send(out.header(XtpType.DATA, 1, 0, 0, sync, START + at).append(DATA.slice(100, 100)));
        play(after, 0);
        assertThat(shelf.only().whole).isFalse();
        assertThat(shelf.only().cause).contains("different data for sequence number " + first);
        assertThat(tap.transcript()).containsPattern("B -> A CNTL .*END");
    }

    /** A sender that forgets that the FIRST takes sequence numbers would lose the start of its data. */
    @ParameterizedTest
    @CsvSource({"0, different data", "-20, before its stream"})
    void dataInThePlaceOfTheFirstMakesNoWhole(long seq, String cause) {
        first(0);
        send(out.header(XtpType.DATA, 1, WCLOSE, 0, sync, seq).append(DATA.slice(0, 100)));
        assertThat(shelf.only().whole).isFalse();
        assertThat(shelf.only().cause).contains(cause);
    }

    @Test
    void copiesThatAreCutDifferentlyDoNotContradict() {
        first(0);
        play("0 2", 0);
        send(out.header(XtpType.DATA, 1, 0, 0, sync, START + 130).append(DATA.slice(130, 100)));
        send(out.header(XtpType.DATA, 1, 0, 0, sync, START + 50).append(DATA.slice(50, 100)));
        play("1 3WS", 0);
        assertThat(shelf.only().whole).isTrue();
        assertThat(shelf.only().bytes().sameAs(DATA)).isTrue();
    }

    @Test
    void aClaimedLossPastTheLimitStartsANewPiece() {
        first(NOERR);
        play("0", NOERR);
        send(out.header(XtpType.DATA, 1, NOERR | WCLOSE, 0, 0, 1L << 39).append(DATA.slice(0, 100)));
        assertThat(shelf.items).hasSize(2).allMatch(item -> item.cause.contains("128 MiB") && item.held.end() == 100);
    }

    @Test
    void messageEndsAndTagsReachTheInbox() {
        Host a = sim.host("A");
        List.of("connect data=one btag=7 eom=yes", "send pattern:3000 eom=yes", "send btag=9", "send end last=yes")
                .forEach(a::request);
        sim.runFor(Duration.ofSeconds(1));
        assertThat(shelf.only().marks).containsExactly("0 btag 7", "3 eom", "3003 eom", "3003 btag 9");
    }

    /** The calls are open, a write for each of three packets, and finish. */
    @ParameterizedTest
    @ValueSource(
            strings = {"", "simplex=yes", "service=stream", "service=transaction", "service=acknowledged-datagram"})
    void aFullDiskIsTheListenersReasonAndFailsTheSender(String service) {
        for (int calls = 0; calls < 10; calls++) {
            Simulation pair = Simulation.pair(Runs.XTP, "delay=1ms", service, calls < 5 ? "" : "paused=yes");
            Shelf full = new Shelf().fullAfter(calls % 5);
            pair.host("B").inbox(full);
            pair.host("A").request("connect data=pattern:4000 last=yes");
            pair.runFor(Duration.ofSeconds(1));
            assertThat(Runs.signals(pair.host("B"), "failed"))
                    .extracting(signal -> signal.values().get("reason"))
                    .containsExactly(Shelf.FULL);
            assertThat(Runs.signals(pair.host("A"), "failed")).hasSize(1);
            assertThat(Runs.signals(pair.host("A"), "closed")).isEmpty();
            assertThat(Runs.signals(pair.host("A"), "sent").isEmpty() || calls >= 4)
                    .isTrue();
            assertThat(full.items).allMatch(item -> item.ended && !item.whole);
        }
    }

    private void assertKept(String gaps, String cause) {
        Shelf.Kept item = shelf.only();
        assertThat(item.whole).isFalse();
        assertThat(item.cause).contains(cause);
        assertThat(String.join(" ", item.gaps())).isEqualTo(gaps);
        item.held.forEachHeld(0, DATA.length(), (start, end) -> {
            int length = (int) (end - start);
            assertThat(item.bytes().slice((int) start, length).sameAs(DATA.slice((int) start, length)))
                    .isTrue();
            return true;
        });
    }

    private void first(int options) {
        first(options, 0);
    }

    private void first(int options, int service) {
        sim.host("A").kill();
        send(out.header(XtpType.FIRST, 1, options | SREQ, 0, ++sync, 1000)
                .address(XtpAddress.of(Address.NONE, Address.NONE))
                .traffic(XtpTraffic.unshaped(service)));
    }

    private void play(String steps, int modes) {
        for (String step : steps.split(" ", -1)) {
            int at = 100 * (step.charAt(0) - '0');
            int options = modes | (step.contains("W") ? WCLOSE : 0) | (step.contains("S") ? SREQ : 0);
            sync += step.contains("S") ? 1 : 0;
            if (!step.contains("x")) {
                send(out.header(XtpType.DATA, 1, options, 0, sync, START + at).append(DATA.slice(at, 100)));
            }
        }
    }

    private void control(int options, int sent) {
        sync += (options & SREQ) != 0 ? 1 : 0;
        send(out.header(XtpType.CNTL, 1, options, 0, sync, START + sent).control(0, 1000, 0));
    }

    private void send(XtpEncoder packet) {
        sim.host("A").send(new Route(0, Carrier.ETHERNET.address(2)), packet.finish());
        sim.runFor(Duration.ofMillis(3));
    }
}
