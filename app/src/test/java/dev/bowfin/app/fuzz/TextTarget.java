package dev.bowfin.app.fuzz;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.TextFiles;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** A target whose input is a file that people type. */
abstract class TextTarget implements Target {
    private static final List<String> AWKWARD =
            List.of(("0 -1 255 256 65536 2147483647 2147483648 4294967295 9223372036854775807 "
                            + "-9223372036854775808 18446744073709551615 0x 1e999 0.0000000001 99999999999s 9000000TiB "
                            + "( ) { } [ ] \" ' \\ $ ${ = , : .. - * / % # \n \t \0 \u001B \u202E \u0130 \u0663 \uD83D\uDE00")
                    .split(" ", -1));
    private static final Pattern TOKEN = Pattern.compile("[\\w.]+|\\s+|.", Pattern.DOTALL);

    abstract List<String> texts();

    abstract void read(String text);

    /** Keeps a mutated line from naming a file of the machine that it runs on. */
    static String withoutFiles(String text) {
        return text.replaceAll("(?i)file:", "hex:").replaceAll("(?i)include", "call");
    }

    @Override
    public final List<byte[]> seeds() {
        return texts().stream()
                .map(text -> text.getBytes(StandardCharsets.UTF_8))
                .toList();
    }

    @Override
    public final void run(byte[] input) {
        try {
            read(TextFiles.decode(input));
        } catch (Problem refusal) {
            Reading.requirePrintable(refusal.reason().replace("\n", ""));
        }
    }

    /** Removes words, and replaces them with others of the text or with awkward ones. */
    @Override
    public final byte[] mutate(byte[] input, Random random) {
        List<String> tokens = new ArrayList<>(TOKEN.matcher(new String(input, StandardCharsets.UTF_8) + " ")
                .results()
                .map(MatchResult::group)
                .toList());
        for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
            int at = random.nextInt(tokens.size());
            String awkward = AWKWARD.get(random.nextInt(AWKWARD.size()));
            String replacement = switch (random.nextInt(5)) {
                case 0 -> "";
                case 1 -> tokens.get(random.nextInt(tokens.size()));
                case 2 -> tokens.get(at) + awkward;
                default -> awkward;
            };
            tokens.set(at, replacement);
        }
        return String.join("", tokens).getBytes(StandardCharsets.UTF_8);
    }
}
