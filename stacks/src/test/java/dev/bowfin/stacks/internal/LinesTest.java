package dev.bowfin.stacks.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Parameter;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Source;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LinesTest {
    private static final Parameter<Long> SIZE = Parameter.number("max-size", 1, 1, 1 << 20, "A size");
    private static final Parameter<Long> TIMER = Parameter.duration("timer", Duration.ofMillis(750), "A timer");
    private static final Parameter<Boolean> URGENT = Parameter.flag("urgent", false, "A flag");
    private static final Parameter<Role> ROLE = Parameter.choice("role", Role.INITIATOR, "A choice");
    private static final List<Parameter<?>> ALL = List.of(Service.DATA, SIZE, TIMER, URGENT, ROLE);

    @TempDir
    Path folder;

    @Test
    void readsValuesByPlaceAndByNameInAnyCase() {
        Arguments arguments = parse("\"a=\\\"b\\\" c\\n\"\t64KiB  TIMER=1.5S Urgent role=Responder");
        assertThat(arguments.get(Service.DATA).read(0, 8).latin1(0, 8)).isEqualTo("a=\"b\" c\n");
        assertThat(arguments.get(SIZE)).isEqualTo(65_536);
        assertThat(arguments.get(TIMER)).isEqualTo(1_500_000_000L);
        assertThat(arguments.get(URGENT)).isTrue();
        assertThat(arguments.get(ROLE)).isEqualTo(Role.RESPONDER);
    }

    @Test
    void aDefaultReadsBackAsItIsShown() {
        assertThat(TIMER.standardText()).isEqualTo("750ms");
        assertThat(ALL.subList(1, ALL.size()))
                .allSatisfy(each -> assertThat(each.parse(each.standardText())).isEqualTo(each.standard()));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "max_sise=1 | Did you mean max-size?",
                "max-size=0 | max-size: 0 is out of range",
                "timer=5    | timer: \"5\" is not a time",
                "timer=0    | cannot be zero",
                "role=boss  | Use one of initiator, responder",
                "hex:123    | is not hex",
                "file:none  | does not exist",
                "\"open     | A quote is not closed"
            })
    void aMistakeIsNamed(String line, String message) {
        assertThatThrownBy(() -> parse(line)).hasMessageContaining(message);
    }

    @Test
    void aFileGivesTheSameBytesInAnyOrderOfReading() throws IOException {
        byte[] contents = new byte[700_000];
        Random random = new Random(1);
        random.nextBytes(contents);
        Files.write(folder.resolve("my data"), contents);
        Source source = parse("file:\"my data\"").get(Service.DATA);
        for (int i = 0; i < 200; i++) {
            int length = random.nextInt(i % 10 == 0 ? 300_000 : 2000);
            int at = Math.min(contents.length - length, Math.max(0, i * 4000 - random.nextInt(50_000)));
            assertThat(source.read(at, length).sameAs(Bytes.of(contents, at, length)))
                    .isTrue();
        }
    }

    private Arguments parse(String line) {
        return Lines.arguments(ALL, Lines.words(line), folder);
    }
}
