package dev.bowfin.dissectors.filter.internal;

import dev.bowfin.dissectors.filter.FilterProblem;
import java.util.List;

/**
 * A part of a parsed filter. A word is not yet a field or a value: that depends on what it is compared with.
 *
 * @param token the operator, function name, slice or literal
 */
record Syntax(Form form, Token token, List<Syntax> parts, int start, int end) {
    static Syntax of(Form form, Token token, List<Syntax> parts) {
        int start = token.start();
        int end = token.end();
        for (Syntax part : parts) {
            start = Math.min(start, part.start);
            end = Math.max(end, part.end);
        }
        return new Syntax(form, token, parts, start, end);
    }

    Syntax part(int index) {
        return parts.get(index);
    }

    String text() {
        return token.text();
    }

    FilterProblem problem(String reason, String remedy) {
        return new FilterProblem(reason, remedy, start, end);
    }

    enum Form {
        ATOM,
        SLICE,
        LAYER,
        CALL,
        NEGATIVE,
        ARITHMETIC,
        RANGE,
        RELATION,
        /** "any" or "all" before a relation. */
        QUANTIFIED,
        NOT,
        LOGIC
    }
}
