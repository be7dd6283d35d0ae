package dev.bowfin.dissectors.link;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.packet.Composer;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.dissectors.trace.Frame;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class CarrierTest {
    @ParameterizedTest
    @EnumSource
    void everyProtocolComesBackWithItsEndsAndNoRule(Carrier carrier) {
        int carried = 0;
        for (Protocol protocol : Catalog.standard().protocols()) {
            if (protocol.composer().isEmpty() || !carrier.carries(protocol)) {
                continue;
            }
            Composer composer = protocol.composer().get();
            for (Composer.Template template : composer.templates()) {
                Bytes message = composer.build(template.identity().copy());
                Frame frame = carrier.wrap(protocol, carrier.address(2), carrier.address(1), message, 7);
                Packet packet = Dissection.of(frame, DecodeAs.standard());
                Layer layer = Objects.requireNonNull(packet.layer(protocol), packet.summary());
                assertThat(layer.bytes().toString()).as(template.name()).contains(message.toString());
                assertThat(packet.source().get()).isEqualTo(carrier.address(2));
                assertThat(packet.destination().get()).isEqualTo(carrier.address(1));
                for (int i = 0; i < layer.depth(); i++) {
                    assertThat(packet.layer(i).fault()).isNull();
                    assertThat(packet.layer(i).protocol().corruption(packet.layer(i)))
                            .isNull();
                }
                carried++;
            }
        }
        assertThat(carried).isPositive();
    }

    @ParameterizedTest
    @EnumSource
    void takesItsLargestMessageAndNoMore(Carrier carrier) {
        Protocol protocol = Catalog.standard().protocol(carrier == Carrier.SUNATM ? "sscop" : "xtp");
        Bytes largest = Bytes.zeros(carrier.maxMessage());
        Packet packet = Dissection.of(
                carrier.wrap(protocol, carrier.address(1), carrier.address(2), largest, 0), DecodeAs.standard());
        assertThat(Objects.requireNonNull(packet.layer(protocol)).wireLength()).isEqualTo(carrier.maxMessage());
        assertThatThrownBy(() -> carrier.wrap(
                        protocol, carrier.address(1), carrier.address(2), Bytes.zeros(carrier.maxMessage() + 1), 0))
                .isInstanceOf(Problem.class)
                .hasMessageContaining("does not fit");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ethernet-snap | 020000000002 020000000001 000a aaaa03000000 8181 beef 000000
            fddi          | 50 400000000040 400000000080 aaaa03000000 8181 beef
            token-ring    | 1040 400000000040 400000000080 aaaa03000000 8181 beef
            ipv4          | 020000000002 020000000001 0800 45000016 00004000 4076b66e c0000201 c0000202 beef
            aal5-llc      | 82000020 aaaa03000000 8181 beef
            lane-dix      | 81000020 0000 020000000002 020000000001 8181 0000000000000000 beef
            fibre-channel | 1000020000000002 1000020000000001 aaaa03000000 8181 beef
            hippi-fp      | 0c000000 0000001a 020000000002 020000000001 0000000a aaaa03000000 8181 beef 000000000000
            """)
    void writesTheLayoutsOfAnnexA(String word, String hex) {
        Carrier carrier = Carrier.named(word);
        Frame frame = carrier.wrap(
                Catalog.standard().protocol("st"), carrier.address(1), carrier.address(2), Bytes.hex("beef"), 0);
        assertThat(frame.bytes().toString()).contains(hex.replace(" ", ""));
    }

    @Test
    void ipGroupsGetTheirMulticastMacs() {
        Protocol xtp = Catalog.standard().protocol("xtp");
        assertThat(Carrier.IPV4
                        .wrap(xtp, Carrier.IPV4.address(1), Carrier.IPV4.group(1), new Bytes(), 0)
                        .bytes()
                        .toString())
                .startsWith("01005e7c0001");
        assertThat(Carrier.IPV6
                        .wrap(xtp, Carrier.IPV6.address(1), Carrier.IPV6.group(1), new Bytes(), 0)
                        .bytes()
                        .toString())
                .startsWith("333300000001");
        assertThat(List.of(Carrier.UDP, Carrier.IPV6, Carrier.FDDI))
                .allMatch(carrier -> carrier.group(1).isMulticast());
    }

    @Test
    void mistakesNameTheRemedy() {
        assertThat(Carrier.named(" Token_Ring ")).isEqualTo(Carrier.TOKEN_RING);
        assertThatThrownBy(() -> Carrier.named("ethernt")).hasMessageContaining("ethernet");
        assertThatThrownBy(() -> Carrier.SUNATM.group(1)).hasMessageContaining("no multicast");
        assertThatThrownBy(() -> Carrier.FDDI.wrap(
                        Catalog.standard().protocol("sscop"), Address.NONE, Address.NONE, new Bytes(), 0))
                .hasMessageContaining("udp, sunatm, aal5");
    }
}
