package dev.bowfin.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class Utf8BufferTest {
    @Test
    void encodesAsTheJdkDoes() {
        Utf8Buffer buffer = new Utf8Buffer();
        StringBuilder all = new StringBuilder();
        for (String text : new String[] {"", "plain", "a → b", "µs", "🐟 fish", "lone \uD83D", "→".repeat(500)}) {
            buffer.take(new StringBuilder(text));
            all.append(text);
        }

        assertThat(Arrays.copyOf(buffer.bytes(), buffer.length()))
                .isEqualTo(all.toString().getBytes(StandardCharsets.UTF_8));
    }
}
