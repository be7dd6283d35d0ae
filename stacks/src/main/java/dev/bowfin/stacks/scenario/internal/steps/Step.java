package dev.bowfin.stacks.scenario.internal.steps;

import dev.bowfin.stacks.scenario.internal.text.Line;
import java.util.function.Consumer;

/** A checked line, ready to run. */
record Step(Line line, Consumer<Run> action) {}
