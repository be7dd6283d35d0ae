package dev.bowfin.dissectors;

import org.jspecify.annotations.Nullable;

/** Something that the user can put right. The message is one line: what went wrong, then what to do. */
public class Problem extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final String reason;
    private final String remedy;

    /** Both parts are sentences without their full stops; the remedy may be empty. */
    public Problem(String reason, String remedy) {
        this(reason, remedy, null);
    }

    public Problem(String reason, String remedy, @Nullable Throwable cause) {
        super(sentence(reason) + (remedy.isEmpty() ? "" : " " + sentence(remedy)), cause);
        this.reason = reason;
        this.remedy = remedy;
    }

    public String reason() {
        return reason;
    }

    public String remedy() {
        return remedy;
    }

    /** The same problem with its place, such as a file name or line, in front. */
    public Problem at(String where) {
        return new Problem(where + ": " + reason, remedy, this);
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }

    private static String sentence(String text) {
        return text.endsWith("?") || text.endsWith(".") ? text : text + ".";
    }
}
