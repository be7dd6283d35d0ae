package dev.bowfin.app.fuzz;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;

/** What fuzz.sh runs. Jazzer finds the two {@code fuzzer} methods by name, so nothing here needs its classes. */
public final class Fuzzer {
    private static final int DAMAGED_SEEDS = 300;

    private static Target target;

    private Fuzzer() {}

    /** Takes a target's name and a folder, and writes its seeds there with some that are already damaged. */
    public static void main(String[] args) throws IOException {
        fuzzerInitialize(args);
        Path folder = Files.createDirectories(Path.of(args[1]));
        List<byte[]> seeds = target.seeds();
        Random random = new Random();
        for (int i = 0; i < seeds.size() + DAMAGED_SEEDS; i++) {
            byte[] seed = seeds.get(i % seeds.size());
            Files.write(folder.resolve("seed-" + i), i < seeds.size() ? seed : target.mutate(seed, random));
        }
    }

    public static void fuzzerInitialize(String[] args) {
        target = Target.all().get(args[0]);
        if (target == null) {
            System.err.println(
                    "The targets are: " + String.join(" ", Target.all().keySet()));
            System.exit(2);
        }
    }

    public static void fuzzerTestOneInput(byte[] input) {
        // The first run of any code pays for loading and instrumenting it, so only a second run can be too costly.
        if (Cost.of(target, input).excessive()) {
            Cost again = Cost.of(target, input);
            Reading.require(!again.excessive(), "The input costs too much: " + again);
        }
    }
}
