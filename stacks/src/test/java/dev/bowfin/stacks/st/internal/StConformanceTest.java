package dev.bowfin.stacks.st.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.scenario.Scenario;
import dev.bowfin.stacks.testing.ConformanceTests;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

class StConformanceTest {
    @TestFactory
    Stream<DynamicTest> conformance() {
        return ConformanceTests.of("st", "35 pass, 59 inconclusive, 1 skipped", "179 pass, 4 inconclusive");
    }

    @Test
    void everyErrorOfTable10IsProvoked() {
        String covered = Scenario.conformance(Stacks.named("st")).cases().stream()
                .flatMap(test -> test.covers().stream())
                .collect(Collectors.joining(" "));
        assertThat(covered)
                .contains(Stream.of(LoggedError.values())
                        .map(LoggedError::toString)
                        .toList());
    }
}
