package dev.bowfin.stacks.scenario;

import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.bowfin.stacks.scenario.internal.Outcomes;
import dev.bowfin.stacks.testing.ConformanceTests;
import dev.bowfin.stacks.testing.Generated;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Every NAME.scenario under samples passes, and gives the NAME.pcapng beside it. */
class SamplesTest {
    /** {@code -Dbowfin.samples=xtp} narrows the run to one folder. */
    private static final Path SAMPLES =
            Generated.ROOT.resolve("samples").resolve(System.getProperty("bowfin.samples", ""));

    @TestFactory
    List<DynamicTest> tracesAreWhatTheirScenariosProduce(@TempDir Path scratch) throws IOException {
        try (Stream<Path> files = Files.walk(SAMPLES)) {
            return files.filter(file -> file.toString().endsWith(".scenario"))
                    .sorted()
                    .map(file -> dynamicTest(SAMPLES.relativize(file).toString(), () -> check(file, scratch)))
                    .toList();
        }
    }

    private static void check(Path scenario, Path scratch) throws IOException {
        List<Outcome> outcomes =
                Scenario.read(scenario).cases().stream().map(Case::run).toList();
        outcomes.forEach(ConformanceTests::assertPasses);
        String name = scenario.getFileName().toString().replace(".scenario", ".pcapng");
        Outcomes.write(outcomes, scratch.resolve(name));
        Generated.check(scenario.resolveSibling(name), Files.readAllBytes(scratch.resolve(name)));
    }
}
