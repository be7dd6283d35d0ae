package dev.bowfin.dissectors.filter.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.filter.FilterProblem;
import dev.bowfin.dissectors.packet.Packet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** A search for a regular expression in text or bytes, whatever the letter case, with a limit on its work. */
final class Matches extends Relation {
    /** Characters looked at in one value: a fraction of a second, and the same on every machine. */
    private static final int MAX_STEPS = 50_000_000;

    /** A quotation, an escape, flags, the start of a class, or any other character. */
    private static final Pattern PIECE =
            Pattern.compile("\\\\Q.*?(?:\\\\E|\\z)|\\\\c?.|\\(\\?[a-zA-Z-]*\\)|\\[\\^?]?|.", Pattern.DOTALL);

    private final Token pattern;
    private final Subject subject = new Subject();
    private final Matcher matcher;

    Matches(Operand left, Token pattern, boolean all) {
        super(left, all);
        this.pattern = pattern;
        try {
            String expression = left.type == FieldType.TEXT ? Constants.string(pattern) : pattern.text();
            matcher = Pattern.compile(metered(expression), Pattern.CASE_INSENSITIVE | Pattern.UNIX_LINES)
                    .matcher("")
                    .useTransparentBounds(true);
        } catch (PatternSyntaxException wrong) {
            throw pattern.problem(
                    "The regular expression is wrong: " + Constants.quoted(wrong.getDescription()),
                    "Correct it, or use \"contains\" for plain text");
        }
    }

    @Override
    boolean passes(int index, Packet packet) {
        subject.steps = 0;
        if (left.type == FieldType.TEXT) {
            subject.text = left.text(index);
        } else {
            subject.bytes = left.bytes(index);
        }
        try {
            return matcher.reset(subject).find();
        } catch (StackOverflowError deep) {
            // java.util.regex recurses once for each repetition of a group.
            throw tooCostly();
        }
    }

    /**
     * Groups that match nothing can repeat or branch for ever without reading a character. So each group ends in an
     * empty lookahead, which with transparent bounds asks the subject for its length.
     */
    private static String metered(String expression) {
        StringBuilder out = new StringBuilder();
        int classes = 0;
        for (Matcher piece = PIECE.matcher(expression); piece.find(); out.append(piece.group())) {
            if (piece.group().startsWith("[")) {
                classes++;
            } else if (piece.group().equals("]") && classes > 0) {
                classes--;
            } else if (piece.group().equals(")") && classes == 0) {
                out.append("(?=)");
            }
        }
        return out.toString();
    }

    private FilterProblem tooCostly() {
        return pattern.problem(
                "The regular expression takes too long on a frame",
                "Avoid a repetition inside another, and a leading .*");
    }

    /** The value that is searched, which counts how often it is read. */
    private final class Subject implements CharSequence {
        private final boolean isText = left.type == FieldType.TEXT;
        private String text = "";
        private Bytes bytes = new Bytes();
        private int steps;

        @Override
        public int length() {
            step();
            return isText ? text.length() : bytes.length();
        }

        @Override
        public char charAt(int index) {
            step();
            return isText ? text.charAt(index) : (char) bytes.u8(index);
        }

        private void step() {
            if (++steps > MAX_STEPS) {
                throw tooCostly();
            }
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            return toString().substring(start, end);
        }

        @Override
        public String toString() {
            return isText ? text : bytes.latin1(0, bytes.length());
        }
    }
}
