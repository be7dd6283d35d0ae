package dev.bowfin.stacks.lastport.internal.engine;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.CIRCUIT_FLAGS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DATAGRAM_SIZE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DST_ASB;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DST_CIRCUIT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.ECO;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.MAX_ASSOCIATIONS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.PROGRESS_TIMER;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.REFERENCE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.REQUEST_SEQUENCE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SOURCE_NODE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SRC_ASB;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SRC_CIRCUIT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.TYPE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.VERSION;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.dissectors.lastport.internal.MessageKind;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.lastport.LastportService;
import dev.bowfin.stacks.lastport.internal.observer.LastportRecordingsTest;
import dev.bowfin.stacks.testing.Analyses;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Each end of the engine in the place of one of DEC's InfoServers, while the other copies a disk. */
class LastportReplayTest {
    private static final long DEC_SERVER = 0x08002B00000AL;
    private static final long DEC_CLIENT = 0x08002B00000BL;

    private final List<Frame> frames = Analyses.frames(LastportRecordingsTest.recording("dec-dec-copy.pcap.gz"));

    /** The recorded disk, made from its description: block n is "BLOCK n " filled with dots. */
    private static final class Disk implements LastportService {
        @Override
        public String name() {
            return "TESTCD";
        }

        @Override
        public Session connect(Call call, Inbox inbox) {
            return request -> {
                int count = (int) request.u32le(8);
                Bytes response =
                        Bytes.zeros(8 + count).put(0, Bytes.hex("040001")).putLe(3, 4, count);
                for (int i = 0; i < count / 512; i++) {
                    response.put(
                            8 + 512 * i,
                            Bytes.utf8(String.format(
                                    Locale.ROOT, "BLOCK %06d %s", request.u32le(4) + i, ".".repeat(499))));
                }
                return response;
            };
        }
    }

    private static Bytes message(Frame frame) {
        return frame.bytes().slice(14, frame.bytes().length() - 14).copy();
    }

    /** The Start, Stack and Run messages, with everything about a transaction but its reference. */
    private static List<String> outline(Stream<Bytes> messages) {
        LastportMessage view = new LastportMessage();
        return messages.map(bytes -> {
                    assertThat(view.wrap(bytes)).isTrue();
                    return view.kind().title()
                            + switch (view.kind()) {
                                case START, STACK ->
                                    " "
                                            + List.of(
                                                    view.get(VERSION),
                                                    view.get(ECO),
                                                    view.get(CIRCUIT_FLAGS),
                                                    view.get(DATAGRAM_SIZE),
                                                    view.get(MAX_ASSOCIATIONS),
                                                    view.get(PROGRESS_TIMER));
                                case CONNECT_REQUEST -> " " + view.bytes().slice(26, 8) + view.data();
                                case CONNECT_RESPONSE -> " " + view.bytes().slice(26, 4);
                                // The last byte of a read is whatever was in DEC's buffer.
                                case DATA_REQUEST -> " " + view.bytes().slice(24, 20);
                                case DATA_RESPONSE ->
                                    " " + view.bytes().slice(24, 8) + " "
                                            + Arrays.hashCode(view.data().toArray());
                                case DISCONNECT_REQUEST, DISCONNECT_RESPONSE ->
                                    " " + view.bytes().slice(24, 4);
                                default -> " may differ";
                            };
                })
                .filter(line -> !line.endsWith("may differ"))
                .toList();
    }

    private List<String> recorded(long node) {
        return outline(
                frames.stream().map(LastportReplayTest::message).filter(bytes -> SOURCE_NODE.read(bytes) == node));
    }

    @Test
    void ourServerAnswersAsDecsDid() {
        Bare server = new Bare(Role.RESPONDER, DEC_SERVER, "", new Disk());
        for (Frame frame : frames) {
            Bytes message = message(frame);
            if (SOURCE_NODE.read(message) == DEC_CLIENT) {
                server.runUntil(frame.time() - frames.get(0).time());
                if (DST_CIRCUIT.isSet(message)) {
                    DST_CIRCUIT.write(message, server.last(MessageKind.STACK, SRC_CIRCUIT));
                }
                if (TYPE.read(message) == 0 && DST_ASB.isSet(message)) {
                    DST_ASB.write(message, server.last(MessageKind.CONNECT_RESPONSE, SRC_ASB));
                }
                server.receive(DEC_CLIENT, message);
            }
        }
        assertThat(outline(server.sent.stream())).hasSize(3 + 3 * 1024).isEqualTo(recorded(DEC_SERVER));
        assertThat(server.engine.idle()).isTrue();
    }

    @Test
    void ourClientAsksAsDecsDid() {
        Bare client = new Bare(Role.INITIATOR, DEC_CLIENT, "slots=8 checksums=off connect-timer=5s");
        for (Frame frame : frames) {
            Bytes message = message(frame);
            MessageKind kind = Objects.requireNonNull(MessageKind.of(message));
            client.runUntil(frame.time() - frames.get(0).time());
            if (SOURCE_NODE.read(message) == DEC_SERVER) {
                readdress(client, kind, message);
                client.receive(DEC_SERVER, message);
            } else if (frame.number() == 1) {
                client.request("connect disk=TESTCD");
            } else if (kind == MessageKind.DATA_REQUEST) {
                client.request("read " + message.u32le(36) + " " + message.u32le(40));
            } else if (kind == MessageKind.DISCONNECT_REQUEST) {
                client.request("close");
            }
        }
        assertThat(outline(client.sent.stream())).hasSize(3 + 1024).isEqualTo(recorded(DEC_CLIENT));
        assertThat(client.signals)
                .filteredOn(signal -> signal.kind() == SignalType.Kind.SENT)
                .hasSize(1024);
        assertThat(client.signals)
                .extracting(Signal::kind)
                .contains(SignalType.Kind.CLOSED)
                .doesNotContain(SignalType.Kind.FAILED);
    }

    /** Puts in the ids that our client chose. */
    private static void readdress(Bare client, MessageKind kind, Bytes message) {
        if (kind == MessageKind.SOLICIT_RESPONSE) {
            REQUEST_SEQUENCE.write(message, client.last(MessageKind.SOLICIT_REQUEST, REQUEST_SEQUENCE));
        }
        if (DST_CIRCUIT.isSet(message)) {
            DST_CIRCUIT.write(message, client.last(MessageKind.START, SRC_CIRCUIT));
        }
        if (kind.isRun()) {
            DST_ASB.write(message, client.last(MessageKind.CONNECT_REQUEST, SRC_ASB));
        }
        if (kind == MessageKind.DATA_RESPONSE) {
            REFERENCE.write(message, client.last(MessageKind.DATA_REQUEST, REFERENCE));
        }
    }
}
