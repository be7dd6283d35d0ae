package dev.bowfin.stacks.observe;

/**
 * A kind of finding.
 *
 * @param code such as {@code st.invalid_key}
 * @param clause such as "ST 10.6.1"
 * @param explanation what it means and what usually causes it, in plain sentences
 */
public record FindingType(String code, Severity severity, String clause, String explanation) {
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
}
