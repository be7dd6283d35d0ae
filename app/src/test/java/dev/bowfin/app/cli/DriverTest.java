package dev.bowfin.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.bowfin.app.testing.Run;
import dev.bowfin.stacks.testing.Loopback;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code --driver} with real processes, over loopback UDP. */
@Tag("real-time")
@EnabledOnOs(OS.LINUX)
class DriverTest {
    private static final String CASES = """
            protocol sscop
            role responder
            send BGN sq=$unique mr=9
            expect BGAK
            case both-ways
              iut expect AA-ESTABLISH.indication
              send SD s=0 data="hello"
              iut expect data "hello"
              iut send "back"
              expect SD s=0 data="back"
            case wrong-data
              send SD s=0 data="hello"
              iut expect data "goodbye" within 10ms
            case unreported
              iut expect no MAA-ERROR.indication
            case value-left-out
              iut expect AA-ESTABLISH.indication uu="" within 10ms
            case unsupported
              iut resync
            case parameters
              role responder window=3
            case refusal
              send END
              expect ENDAK
              iut refuses send "late"
            """;

    private final String address = Loopback.freeAddress();

    @Test
    void whatTheExampleAdapterLeavesOutIsInconclusiveAndNeverAFailure() {
        assumeTrue(Stream.of(System.getenv("PATH").split(":")).anyMatch(bin -> Files.exists(Path.of(bin, "python3"))));
        Path adapter = Path.of(System.getProperty("bowfin.root"), "example/driver/adapter.py");
        Run run = driven("python3 -B '" + adapter + "' " + address.replaceFirst(".*:", ""));
        assertThat(run.lines())
                .as(run.err())
                .filteredOn(line -> line.matches("\\w+ +[\\w-]+"))
                .map(line -> line.replaceAll(" +", " "))
                .containsExactly(
                        "pass both-ways",
                        "FAIL wrong-data",
                        "inconclusive unreported",
                        "inconclusive value-left-out",
                        "inconclusive unsupported",
                        "inconclusive parameters",
                        "pass refusal");
        assertThat(run.out()).contains("3 cases, for want of a request or a report that the driver lacks");
    }

    @ParameterizedTest
    @ValueSource(strings = {"responder", "initiator"})
    void bowfinDrivesItselfInEitherRole(String role) {
        String driver =
                "'%s/bin/java' -XX:TieredStopAtLevel=1 -cp '%s' dev.bowfin.app.Main %s sscop --link udp:%s --driven"
                        .formatted(
                                System.getProperty("java.home"),
                                System.getProperty("java.class.path"),
                                role.equals("responder") ? "listen" : "connect",
                                address);
        String cases = """
                protocol sscop
                role ROLE answer=manual
                if IS_INITIATOR
                  iut connect
                  expect BGN
                  send BGAK mr=9
                else
                  send BGN sq=$unique mr=9
                  iut expect AA-ESTABLISH.indication
                  iut accept
                  expect BGAK
                end
                iut expect that state="Data Transfer Ready"
                case first
                  send SD s=0 data="hello"
                  iut expect data "hello"
                case afresh
                  iut expect no data
                  iut expect that VR(R)=0
                """.replace("ROLE", role).replace("IS_INITIATOR", role.equals("initiator") ? "1" : "0");
        Run run = run(cases, "--driver", driver, "--tolerance", "2s");
        assertThat(run.out()).as(run.err()).endsWith("2 cases: 2 passed, 0 failed\n");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            exit 7                                     | 3 | ended with status 7
            echo Starting up; cat                      | 3 | The driver said "Starting up"
            echo signal conected; cat                  | 3 | There is no signal
            while read line; do echo unsupported; done | 2 | cannot start the implementation as responder
            """)
    void aBrokenDriverIsNamedAndNoVerdictIsGiven(String driver, int status, String message) {
        Run run = driven(driver);
        assertThat(run.err()).hasLineCount(1).contains(message);
        assertThat(run.status()).isEqualTo(status);
        assertThat(run.out()).isEmpty();
    }

    private Run driven(String driver) {
        return run(CASES, "--driver", driver);
    }

    private Run run(String cases, String... options) {
        return Run.piping(
                cases.getBytes(StandardCharsets.UTF_8),
                Stream.concat(Stream.of("run", "-", "--link", "udp:" + address), Stream.of(options))
                        .toArray());
    }
}
