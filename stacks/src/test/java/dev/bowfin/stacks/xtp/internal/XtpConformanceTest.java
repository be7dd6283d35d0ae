package dev.bowfin.stacks.xtp.internal;

import dev.bowfin.stacks.testing.ConformanceTests;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class XtpConformanceTest {
    @TestFactory
    Stream<DynamicTest> conformance() {
        return ConformanceTests.of("xtp", "54 pass, 43 inconclusive, 2 skipped", "167 pass, 2 inconclusive");
    }
}
