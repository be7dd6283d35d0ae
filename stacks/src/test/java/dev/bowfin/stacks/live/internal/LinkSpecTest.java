package dev.bowfin.stacks.live.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bowfin.dissectors.Problem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LinkSpecTest {
    @Test
    void readsSettingsAndImpairmentsAsPeopleTypeThem() {
        LinkSpec link = LinkSpec.parse(
                " EthUDP:[::1]:4000, Bind = [::1]:4001,peer=02-00-00-00-00-07,loss=10%,delay=20ms,seed=7,");
        assertThat(link.kind()).isEqualTo(LinkSpec.Kind.ETHUDP);
        assertThat(link.target()).isEqualTo("[::1]:4000");
        assertThat(link.setting("bind")).contains("[::1]:4001");
        assertThat(link.impairments())
                .extracting("loss", "duplicate", "reorder", "corrupt", "delay", "bandwidth", "seed")
                .containsExactly(0.1, 0.0, 0.0, 0.0, 20_000_000L, 0L, 7L);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            tcp:localhost:1                  | Use sim, udp:HOST:PORT
            udp                              | does not say where to go
            udp:4000                         | Write it like 192.0.2.7:4000
            udp::4000                        | Write it like 192.0.2.7:4000
            udp:localhost:70000              | is not a host and port
            udp:localhost:1,los=5%           | Did you mean loss?
            udp:localhost:1,loss=200%        | loss
            udp:localhost:1,mtu=10           | from 128 to 65535
            sim:localhost                    | has no address
            ethudp:localhost:1               | Add ,bind=HOST:PORT
            eth:lan0,peer=192.0.2.2          | must be a MAC address
            eth:lan0,mac=03:00:00:00:00:01   | is a group
            ip:lan0,peer=02:00:00:00:00:02   | must be an IP address
            """)
    void aMistakeNamesTheLinkAndTheRemedy(String text, String remedy) {
        assertThatThrownBy(() -> LinkSpec.parse(text))
                .isExactlyInstanceOf(Problem.class)
                .hasMessageStartingWith("Link " + text)
                .hasMessageContaining(remedy);
    }
}
