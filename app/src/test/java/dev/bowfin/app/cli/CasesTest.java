package dev.bowfin.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.bowfin.app.testing.Run;
import dev.bowfin.dissectors.testing.Outside;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the inputs in {@code src/test/cases}, whose README explains the keys. */
@Tag("smoke")
class CasesTest {
    private static final Path FOLDER = Outside.project("app/src/test/cases");
    private static final Set<String> INTACT = Set.of("complete", "open", "aborted");

    static Stream<Named<JsonNode>> cases() throws IOException {
        return new ObjectMapper()
                .readTree(FOLDER.resolve("cases.json").toFile())
                .valueStream()
                .map(each -> Named.of(each.get("name").asText(), each));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void holds(JsonNode expected) {
        if (expected.has("command")) {
            checkCommand(expected);
        } else {
            checkFindings(expected, analyse("check", expected).valueStream().toList());
            checkPayloads(
                    expected,
                    analyse("conversations", expected)
                            .valueStream()
                            .flatMap(
                                    conversation -> conversation.get("payloads").valueStream())
                            .filter(payload -> payload.get("bytes").asLong() > 0)
                            .toList());
        }
    }

    private static void checkCommand(JsonNode expected) {
        String name = expected.get("name").asText();
        Run run = Run.bowfin(texts(expected, "command").stream()
                .map(word -> word.equals(name) ? FOLDER.resolve(name) : word)
                .toArray());
        assertThat(run.status()).as(run.err()).isEqualTo(expected.get("exit").asInt());
        if (expected.has("stdout")) {
            assertThat(run.out()).isEqualTo(expected.get("stdout").asText());
        }
        texts(expected, "contains").forEach(text -> assertThat(run.out()).contains(text));
    }

    private static void checkFindings(JsonNode expected, List<JsonNode> findings) {
        List<JsonNode> errors =
                findings.stream().filter(is("severity", "error")).toList();
        List<JsonNode> serious =
                findings.stream().filter(is("severity", "note").negate()).toList();
        if (expected.has("errors")) {
            assertThat(!errors.isEmpty())
                    .as("any error in %s", findings)
                    .isEqualTo(expected.get("errors").asBoolean());
        }
        if (expected.has("quiet")) {
            assertThat(serious).isEmpty();
        }
        if (expected.has("finding")) {
            assertThat(findings).anyMatch(is("code", expected.get("finding").asText()));
        }
        if (expected.has("blames")) {
            Predicate<JsonNode> blamed = is("end", expected.get("blames").asText());
            assertThat(serious).anyMatch(blamed);
            assertThat(errors).allMatch(blamed.or(finding -> finding.get("end").isNull()));
        }
    }

    private static void checkPayloads(JsonNode expected, List<JsonNode> payloads) {
        assertThat(payloads.stream()
                        .filter(payload -> INTACT.contains(payload.get("status").asText())))
                .extracting(payload -> payload.get("sha256").asText())
                .containsAll(texts(expected, "intact"));
        if (expected.has("only")) {
            assertThat(payloads.stream().filter(is("complete", "true")))
                    .extracting(payload -> payload.get("sha256").asText())
                    .isSubsetOf(texts(expected, "only"));
        }
        if (expected.has("status")) {
            assertThat(payloads).anyMatch(is("status", expected.get("status").asText()));
        }
    }

    private static JsonNode analyse(String command, JsonNode expected) {
        List<Object> words = new ArrayList<>(
                List.of(command, "--json", FOLDER.resolve(expected.get("name").asText())));
        words.addAll(texts(expected, "args"));
        Run run = Run.bowfin(words.toArray());
        assertThat(run.status()).as(run.err()).isLessThan(2);
        return run.json();
    }

    private static Predicate<JsonNode> is(String key, String value) {
        return node -> node.get(key).asText().equals(value);
    }

    private static List<String> texts(JsonNode node, String key) {
        return node.path(key).valueStream().map(JsonNode::asText).toList();
    }
}
