package dev.bowfin.stacks.live.internal;

import dev.bowfin.dissectors.Problem;

/** A live link or its peer could not be reached. */
public final class LinkProblem extends Problem {
    private static final long serialVersionUID = 1L;

    public LinkProblem(String reason, String remedy) {
        super(reason, remedy);
    }

    public LinkProblem(String reason, String remedy, Throwable cause) {
        super(reason, remedy, cause);
    }
}
