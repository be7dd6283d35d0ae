package dev.bowfin.app.promises;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.app.testing.Run;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Files as each format version stored them. They are never regenerated. */
@Tag("smoke")
class StoredFilesTest {
    @Test
    void aScenarioOfVersionOnePasses() {
        Run run = Run.bowfin("run", Promised.file("version-1.scenario"));
        assertThat(run.status()).as(run.out() + run.err()).isZero();
    }

    @Test
    void aRecordedRunOpensWhole() {
        Run run = Run.bowfin(
                "read", Promised.file("version-1.pcapng"), "-Y", "sscop.type == SD", "-T", "fields", "-e", "sscop.s");
        assertThat(run.lines()).containsExactly("0", "1", "2", "1");
        assertThat(Run.bowfin("conversations", "--json", Promised.file("version-1.pcapng"))
                        .json()
                        .at("/0/payloads/0/bytes")
                        .asInt())
                .isEqualTo("redgreenblue".length());
    }
}
