package dev.bowfin.stacks.scenario;

import dev.bowfin.dissectors.Problem;
import java.util.List;

/** A mistake in a scenario. Its message starts with the file and line. */
public final class ScenarioProblem extends Problem {
    private static final long serialVersionUID = 1L;

    private final transient List<Place> places;
    private final int start;
    private final int end;

    /** @param places the line, then the calls and includes that led to it */
    public ScenarioProblem(Problem mistake, List<Place> places, int start, int end) {
        super(
                places.get(0) + (places.size() > 1 ? " (from " + places.get(places.size() - 1) + ")" : "") + ": "
                        + mistake.reason(),
                mistake.remedy(),
                mistake);
        this.places = List.copyOf(places);
        this.start = start;
        this.end = end;
    }

    public List<Place> places() {
        return places;
    }

    /** The index of the first wrong character in its line, once continuations and parameters are written out. */
    public int start() {
        return start;
    }

    /** The index after the last wrong character. */
    public int end() {
        return end;
    }
}
