package dev.bowfin.stacks.lastport.internal;

import dev.bowfin.stacks.testing.ConformanceTests;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class LastportConformanceTest {
    @TestFactory
    Stream<DynamicTest> conformance() {
        return ConformanceTests.of("lastport", "61 pass, 13 inconclusive, 4 skipped", "115 pass, 8 inconclusive");
    }
}
