package dev.bowfin.dissectors.filter.internal;

import dev.bowfin.dissectors.filter.FilterProblem;

/**
 * One word, literal or sign of a filter.
 *
 * @param text an operator's usual sign whichever way it was spelt; the contents of a string with one character for
 *     each of its bytes; what stands between the brackets of a slice
 */
public record Token(Kind kind, String text, int start, int end) {
    public boolean is(String sign) {
        return kind == Kind.SIGN && text.equals(sign);
    }

    FilterProblem problem(String reason, String remedy) {
        return new FilterProblem(reason, remedy, start, end);
    }

    /** What a token is, as far as its spelling tells. */
    public enum Kind {
        /** A field, number, address or label. */
        WORD,
        STRING,
        CHARACTER,
        SLICE,
        SIGN,
        END
    }
}
