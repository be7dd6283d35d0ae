package dev.bowfin.stacks.scenario;

import dev.bowfin.dissectors.internal.TextFiles;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.scenario.internal.Bundle;
import dev.bowfin.stacks.scenario.internal.steps.Plan;
import java.nio.file.Path;
import java.util.List;

/** A scenario file that has been read and checked. docs/scenarios.md describes the language. */
public final class Scenario {
    private final List<Case> cases;

    private Scenario(List<? extends Case> cases) {
        this.cases = List.copyOf(cases);
    }

    /** @throws dev.bowfin.dissectors.Problem if the file cannot be read; a {@link ScenarioProblem} for a mistake */
    public static Scenario read(Path file) {
        return parse(TextFiles.read(file), file);
    }

    public static Scenario parse(String text) {
        return parse(text, Path.of("untitled.scenario"));
    }

    /** @param file names it in messages, and its folder is where includes and data files are looked for */
    public static Scenario parse(String text, Path file) {
        return new Scenario(Plan.all(text, file));
    }

    /** A protocol's bundled conformance cases. */
    public static Scenario conformance(Stack stack) {
        return new Scenario(Bundle.cases(stack));
    }

    public List<Case> cases() {
        return cases;
    }
}
