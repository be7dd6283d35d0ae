package dev.bowfin.stacks.observe;

import java.util.Objects;

/** A kind of finding, declared once by its stack. Immutable. */
public final class FindingType {
    private final String code;
    private final Severity severity;
    private final String clause;
    private final String explanation;

    private FindingType(String code, Severity severity, String clause, String explanation) {
        this.code = code;
        this.severity = severity;
        this.clause = clause;
        this.explanation = explanation;
    }

    public static FindingType error(String code, String clause, String explanation) {
        return new FindingType(code, Severity.ERROR, clause, explanation);
    }

    public static FindingType warning(String code, String clause, String explanation) {
        return new FindingType(code, Severity.WARNING, clause, explanation);
    }

    public static FindingType note(String code, String clause, String explanation) {
        return new FindingType(code, Severity.NOTE, clause, explanation);
    }

    /** The same kind where the evidence makes it weigh more or less. */
    public FindingType as(Severity severity) {
        return new FindingType(code, severity, clause, explanation);
    }

    /** Such as {@code st.invalid_key}. */
    public String code() {
        return code;
    }

    public Severity severity() {
        return severity;
    }

    /** Such as "ST 10.6.1". */
    public String clause() {
        return clause;
    }

    /** What it means and what usually causes it, in plain sentences. */
    public String explanation() {
        return explanation;
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof FindingType that
                && code.equals(that.code)
                && severity == that.severity
                && clause.equals(that.clause)
                && explanation.equals(that.explanation);
    }

    @Override
    public int hashCode() {
        return Objects.hash(code, severity, clause, explanation);
    }

    @Override
    public String toString() {
        return severity.word() + " " + code;
    }
}
