package dev.bowfin.stacks.sscop.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every cell of the PDU table, seen from outside the engine. */
class SscopStateTableTest {
    /**
     * Under each PDU: states, then what is sent, signalled and entered there. Anywhere else the PDU does nothing.
     * VR(SQ) is 1, so N(SQ) = 1 is a repeat.
     */
    private static final String CELLS = """
            BGN sq=5
              1: ESTABLISH.indication >3
              2: BGAK ESTABLISH.confirm >10
              4: RELEASE.confirm ESTABLISH.indication >3
              3 5 6 7 8 9 10: RELEASE.indication/user ESTABLISH.indication >3
            BGN sq=1
              1: BGREJ
              4: BGAK END/User
              5: BGAK RS
              6 7 8 9: B
              10: BGAK
            BGAK
              1: END/SSCOP C
              2: ESTABLISH.confirm >10
              3 6 7 8 9: C
            BGREJ
              1: D
              2: RELEASE.indication/user >1
              4: RELEASE.confirm >1
              3 5 6 7 8 9 10: D RELEASE.indication/SSCOP >1
            END
              1: ENDAK
              4: ENDAK RELEASE.confirm >1
              3 5 6 7 8 9 10: ENDAK RELEASE.indication/user >1
            ENDAK
              4: RELEASE.confirm >1
              3 5 6 7 8 9 10: F RELEASE.indication/SSCOP >1
            RS sq=5
              1: END/SSCOP J
              3 6: J
              5: RSAK RESYNC.confirm >10
              7 8 9 10: RESYNC.indication >6
            RS sq=1
              1: END/SSCOP J
              3 7 8 9: J
              10: RSAK
            RSAK
              1: END/SSCOP K
              3 6 7 8 9: K
              5: RESYNC.confirm >10
            ER sq=5
              1: END/SSCOP L
              3 6 8 9: L
              7: ERAK RECOVER.indication >8
              10: RECOVER.indication >9
            ER sq=1
              1: END/SSCOP L
              3 6 7: L
              8 10: ERAK
            ERAK
              1: END/SSCOP M
              3 6 9: M
              7: RECOVER.indication >8
            SD
              1: END/SSCOP A
              3 6 9: END/SSCOP A RELEASE.indication/SSCOP >1
              10: DATA.indication
            POLL ps=1
              1: END/SSCOP G
              3 6 9: END/SSCOP G RELEASE.indication/SSCOP >1
              10: STAT
            STAT ps=1
              1: END/SSCOP H
              3 6 8 9: END/SSCOP H RELEASE.indication/SSCOP >1
              10: ER R >7
            USTAT stat.s=0,1
              1: END/SSCOP I
              3 6 8 9: END/SSCOP I RELEASE.indication/SSCOP >1
              10: ER T >7
            UD
              1 2 3 4 5 6 7 8 9 10: UNITDATA.indication
            MD
              1 2 3 4 5 6 7 8 9 10: MAA-UNITDATA.indication
            hex:000000000a00000000
              1 2 3 4 5 6 7 8 9 10: U
            """;

    @Test
    void everyPduInEveryState() {
        int cells = 0;
        for (String block : CELLS.split("\n(?! )", 0)) {
            List<String> lines = block.lines().toList();
            for (int state = 1; state <= 10; state++, cells++) {
                String number = " " + state + " ";
                String expected = lines.stream()
                        .skip(1)
                        .filter(line ->
                                line.replace(":", " :").split(":", -1)[0].contains(number))
                        .map(line -> line.split(": ", -1)[1])
                        .findFirst()
                        .orElse("");
                assertThat(reaction(Rig.in(state, "").receive(lines.get(0)), state, expected))
                        .as("%s in state %d", lines.get(0), state)
                        .isEqualTo(expected);
            }
        }
        assertThat(cells).isEqualTo(190);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            connect | 1 4              | BGN >2
            release | 2 5 6 7 8 9 10   | END/User >4
            resync  | 7 8 9 10         | RS >5
            """)
    void aRequestIsTakenOnlyInItsStates(String request, String states, String expected) {
        for (int state = 1; state <= 10; state++) {
            Rig rig = Rig.in(state, "");
            if (List.of(states.split(" ", -1)).contains(String.valueOf(state))) {
                assertThat(reaction(rig.request(request), state, expected)).isEqualTo(expected);
            } else if (state == 3 && request.equals("release")) {
                assertThat(reaction(rig.request(request), state, "")).isEqualTo("BGREJ >1");
            } else {
                assertThatThrownBy(() -> rig.request(request)).hasMessageContaining("in state " + state);
                assertThat(reaction(rig, state, "")).isEmpty();
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"3, BGAK >10", "6, RSAK >10", "8, >10", "9, ERAK >10"})
    void aResponseEntersDataTransfer(int state, String expected) {
        assertThat(reaction(Rig.in(state, "").request("accept"), state, "")).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({
        "2, BGN BGN BGN END/SSCOP O RELEASE.indication/SSCOP >1",
        "4, END/User END/User END/User O RELEASE.confirm >1",
        "5, RS RS RS END/SSCOP O RELEASE.indication/SSCOP >1",
        "7, ER ER ER END/SSCOP O RELEASE.indication/SSCOP >1",
        "10, POLL POLL POLL POLL END/SSCOP P RELEASE.indication/SSCOP >1"
    })
    void silenceEndsTheConnection(int state, String expected) {
        assertThat(reaction(Rig.in(state, "").waitMillis(60_000), state, "")).isEqualTo(expected);
    }

    /** A return to the same state cannot be seen, so it is written out only where it is expected. */
    private static String reaction(Rig rig, int from, String expected) {
        List<String> words = new ArrayList<>();
        for (String line : rig.takeSent()) {
            words.add(line.replace(" Source=", "/").split(" ", -1)[0]);
        }
        for (String line : rig.takeSignals()) {
            words.add(line.replaceFirst("^AA-", "").replace(" source=", "/").split(" ", -1)[0]);
        }
        if (rig.state() != from || expected.endsWith(">" + from)) {
            words.add(">" + rig.state());
        }
        return String.join(" ", words);
    }
}
