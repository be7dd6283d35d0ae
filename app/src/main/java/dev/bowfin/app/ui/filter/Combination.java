package dev.bowfin.app.ui.filter;

/** The ways to join a field's filter to the one that is there. */
enum Combination {
    SELECTED("Selected", "", false),
    NOT_SELECTED("Not Selected", "", true),
    AND("… and Selected", "&&", false),
    OR("… or Selected", "||", false),
    AND_NOT("… and Not Selected", "&&", true),
    OR_NOT("… or Not Selected", "||", true);

    final String title;
    private final String operator;
    private final boolean negated;

    Combination(String title, String operator, boolean negated) {
        this.title = title;
        this.operator = operator;
        this.negated = negated;
    }

    String join(String present, String term) {
        String added = negated ? "!(" + term + ")" : term;
        return operator.isEmpty() || present.isBlank() ? added : "(" + present.strip() + ") " + operator + " " + added;
    }
}
