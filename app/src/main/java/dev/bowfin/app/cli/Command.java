package dev.bowfin.app.cli;

/** One command. picocli fills in its annotated fields, and a {@link dev.bowfin.dissectors.Problem} ends it. */
@FunctionalInterface
public interface Command {
    int DONE = 0;

    /** A check, scenario or conformance case found a failure. */
    int FAILED = 1;

    /** Bad usage or unreadable input. */
    int BAD_INPUT = 2;

    /** A live link or peer could not be reached, or data did not get across whole. */
    int UNREACHABLE = 3;

    /** Returns the exit status. */
    int run(Console console);
}
