package dev.bowfin.stacks.scenario.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.stacks.scenario.Verdict;
import dev.bowfin.stacks.scenario.internal.steps.Plan;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BundleTest {
    @Test
    void findsCasesAndTheirIncludesInsideAJar(@TempDir Path folder) throws IOException {
        Path jar = folder.resolve("my program.jar");
        try (FileSystem inside = FileSystems.newFileSystem(jar, Map.of("create", "true"))) {
            Path cases = Files.createDirectory(inside.getPath("/cases"));
            Files.writeString(cases.resolve("common.include"), "protocol sscop\nrole responder window=5\n");
            Files.writeString(
                    cases.resolve("b.scenario"), "include common.include\ncase two\nexpect silence $iut.timer_cc");
            Files.writeString(cases.resolve("a.scenario"), "include common.include\ncase one\nsend END\nexpect ENDAK");
        }
        List<Plan> plans =
                Bundle.cases(URI.create("jar:" + jar.toUri() + "!/cases").toURL());
        assertThat(plans).extracting(Plan::name).containsExactly("one", "two");
        assertThat(plans).allMatch(plan -> plan.run().verdict() == Verdict.PASS);
    }
}
