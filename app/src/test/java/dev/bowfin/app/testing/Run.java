package dev.bowfin.app.testing;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.bowfin.app.cli.Cli;
import dev.bowfin.app.cli.Console;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** One run of the command line within the test's process, with no display. */
public record Run(int status, byte[] bytes, String err) {
    /** Arguments may be paths, numbers or strings. */
    public static Run bowfin(Object... args) {
        return piping(new byte[0], args);
    }

    public static Run piping(byte[] input, Object... args) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Console console = new Console(new ByteArrayInputStream(input), out, err, Map.of("BOWFIN_DEBUG", "1"));
        int status = Cli.run(console, Stream.of(args).map(String::valueOf).toArray(String[]::new));
        return new Run(status, out.toByteArray(), err.toString(StandardCharsets.UTF_8));
    }

    public String out() {
        return new String(bytes, StandardCharsets.UTF_8);
    }

    public List<String> lines() {
        return out().lines().toList();
    }

    public JsonNode json() {
        try {
            return new ObjectMapper().readTree(out());
        } catch (JsonProcessingException e) {
            throw new AssertionError("Not JSON: " + out() + err, e);
        }
    }
}
