package dev.bowfin.stacks.lastport.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.sim.Simulation;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** How a server's user names its services and answers solicits and connects. */
class LastportControlsTest {
    private Simulation sim = pair("");

    private static Simulation pair(String server) {
        return Simulation.pair(Stacks.named("lastport"), "delay=1ms", "", server);
    }

    /** Each line is a host and its request. Gives what the client is told of services and connects. */
    private List<String> play(String... lines) {
        for (String line : lines) {
            sim.host(line.substring(0, 1)).request(line.substring(2));
            sim.runFor(Duration.ofMillis(700));
        }
        return sim.host("A").signals().stream()
                .filter(signal -> signal.name().matches("AppSolRsp.*|Directory.*|AppAsnUp|AppConFailure"))
                .map(signal -> signal.toString()
                        .replaceAll(" (node|id|incarnation|association|segment-size|slots|class)=\\S+", "")
                        .replaceAll("reason=.*(reason \\d+).*", "$1"))
                .toList();
    }

    @Test
    void parametersSetTheDataOfSolicitAndConnectResponses() {
        sim = pair("solicit-data=here connect-data=hello");
        assertThat(play("A solicit DOCS", "A connect DOCS"))
                .containsExactly("AppSolRspMsgRcv service=DOCS rating=100 data=\"here\"", "AppAsnUp data=\"hello\"");
        assertThatThrownBy(() -> new Bare(Role.RESPONDER, 2, "connect-data=pattern:1500"))
                .hasMessageContainingAll("connect-data", "no room");
    }

    @Test
    void theUserDecidesEachConnect() {
        sim = pair("accept=manual");
        assertThat(play(
                        "A connect X data=guess",
                        "B refuse wrong",
                        "A connect X",
                        "B refuse reason=8",
                        "A connect X",
                        "B accept hi"))
                .containsExactly(
                        "AppConFailure data=\"wrong\" reason 10", "AppConFailure reason 8", "AppAsnUp data=\"hi\"");
        assertThat(sim.host("B").signals())
                .filteredOn(signal -> signal.name().equals("ConnectRequested"))
                .hasSize(3)
                .first()
                .asString()
                .contains("data=\"guess\"", "service=X");
        assertThatThrownBy(() -> play("B accept")).hasMessageContaining("No such connect");
    }

    @Test
    void theUserDecidesEachSolicit() {
        sim = pair("accept=manual");
        assertThat(play("A solicit ONE time=100ms", "B ignore", "A solicit TWO", "B answer here rating=7"))
                .containsExactly("AppSolRspMsgRcv service=TWO rating=7 data=\"here\"");
        assertThatThrownBy(() -> play("B answer")).hasMessageContaining("No solicit");
    }

    @Test
    void namedServicesAreAdvertisedListedAndAloneServed() {
        sim = pair("services=DOCS,KITS advertise-every=10s");
        assertThat(play(
                        "A solicit",
                        "B offer TAPE rating=5 connect-data=mounted",
                        "B withdraw kits",
                        "A connect tape",
                        "A connect KITS"))
                .containsExactly(
                        "DirectoryEntry service=DOCS rating=100",
                        "DirectoryEntry service=KITS rating=100",
                        "AppSolRspMsgRcv service=DOCS rating=100",
                        "AppSolRspMsgRcv service=KITS rating=100",
                        "DirectoryEntry service=TAPE rating=5",
                        "AppAsnUp data=\"mounted\"",
                        "AppConFailure reason 10");
    }
}
