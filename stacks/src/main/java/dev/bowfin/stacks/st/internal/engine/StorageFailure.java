package dev.bowfin.stacks.st.internal.engine;

import dev.bowfin.dissectors.Problem;

/** User data cannot be stored or read. It unwinds the event in hand, so that nothing is confirmed, and ends the connection. */
final class StorageFailure extends RuntimeException {
    private static final long serialVersionUID = 1;

    final Problem problem;

    /** What the peer is told. It fits an optional payload, and names no file. */
    final String note;

    private StorageFailure(Problem problem, String note) {
        super(problem);
        this.problem = problem;
        this.note = note;
    }

    static StorageFailure storing(Problem problem) {
        return new StorageFailure(problem, "cannot store the data");
    }

    static StorageFailure reading(Problem problem) {
        return new StorageFailure(problem, "cannot read the data");
    }
}
