package dev.bowfin.stacks.sscop.internal;

import dev.bowfin.stacks.testing.ConformanceTests;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class SscopConformanceTest {
    @TestFactory
    Stream<DynamicTest> conformance() {
        return ConformanceTests.of("sscop", "9 pass, 194 inconclusive, 3 skipped", "430 pass");
    }
}
