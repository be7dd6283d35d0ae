package dev.bowfin.stacks.scenario.internal;

import java.util.function.Consumer;

/** A checked line, ready to run. */
record Step(Line line, Consumer<Run> action) {}
