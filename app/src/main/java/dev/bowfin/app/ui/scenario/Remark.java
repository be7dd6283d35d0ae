package dev.bowfin.app.ui.scenario;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.stacks.scenario.Place;
import dev.bowfin.stacks.scenario.ScenarioProblem;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/**
 * What the editor has to say about the text or its run.
 *
 * @param line the line that it is about, from 1; 0 if there is none
 * @param start the first wrong column of a mistake
 * @param end the column after the last; no more than {@code start} if the whole line is meant
 */
record Remark(Kind kind, String headline, String detail, int line, int start, int end) {
    static final Remark NONE = of(Kind.PLAIN, "", "");

    static Remark of(Kind kind, String headline, String detail) {
        return new Remark(kind, headline, detail, 0, 0, 0);
    }

    static Remark of(Problem problem, Path file) {
        if (!(problem instanceof ScenarioProblem mistake)) {
            return of(Kind.MISTAKE, problem.reason(), problem.remedy());
        }
        List<Place> places = mistake.places();
        int line = lineIn(file, places);
        // Through a call or an include, the columns are those of other text.
        boolean direct = places.size() == 1 && line > 0;
        return direct && mistake.getCause() instanceof Problem cause
                ? new Remark(
                        Kind.MISTAKE,
                        "Line " + line + ": " + cause.reason(),
                        cause.remedy(),
                        line,
                        mistake.start(),
                        mistake.end())
                : of(Kind.MISTAKE, mistake.reason(), mistake.remedy()).at(line);
    }

    /** The innermost of a statement's places that is in this file; 0 if none is. */
    static int lineIn(Path file, List<Place> places) {
        return places.stream()
                .filter(place -> place.file().equals(file))
                .mapToInt(Place::line)
                .findFirst()
                .orElse(0);
    }

    Remark at(int number) {
        return new Remark(kind, headline, detail, number, 0, 0);
    }

    /** It decides the colour and the icon. */
    enum Kind {
        PLAIN,
        MISTAKE,
        HELD,
        PROMPT,
        PASS,
        FAIL,
        ADVISORY,
        INCONCLUSIVE;

        String style() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
