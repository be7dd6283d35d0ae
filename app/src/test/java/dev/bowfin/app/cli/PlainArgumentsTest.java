package dev.bowfin.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlainArgumentsTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "read a",
                "read a -V -x",
                "read -Y x -Y y a -T json",
                "read a -T fields -e p -e q -E header=y",
                "check a b",
                "conversations a"
            })
    void setsWhatPicocliWould(String line) {
        List<String> words = List.of(line.split(" "));
        List<String> arguments = words.subList(1, words.size());
        var parser = Commands.named(words.get(0));
        parser.parseArgs(arguments.toArray(new String[0]));

        assertThat(PlainArguments.read(words.get(0), arguments))
                .usingRecursiveComparison()
                .isEqualTo(parser.getCommand());
    }

    @ParameterizedTest
    @ValueSource(strings = {"a -Y", "a -Y -V", "a -t ad", "a -c 1", "-", "--help", "a -Vx"})
    void leavesAllElseToPicocli(String line) {
        assertThat(PlainArguments.read("read", List.of(line.split(" ")))).isNull();
    }
}
