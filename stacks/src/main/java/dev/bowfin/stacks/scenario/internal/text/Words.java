package dev.bowfin.stacks.scenario.internal.text;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.engine.internal.Names;
import dev.bowfin.stacks.internal.Lines;
import dev.bowfin.stacks.internal.Lines.Word;
import dev.bowfin.stacks.scenario.ScenarioProblem;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** Reads a line word by word. Quotes and parentheses hold a word together. */
public final class Words {
    private static final List<String> SIGNS = List.of("=", "==", "!=", "<", "<=", ">", ">=");
    private static final int MAX_QUOTED = 60;

    final Line line;

    private final List<Word> words;
    private int at;
    private Word last;

    private Words(Line line) {
        this.line = line;
        this.words = Lines.split(line.text());
        this.last = new Word("", 0, line.text().length(), false);
    }

    public Line line() {
        return line;
    }

    /** Reads a whole line. A mistake is placed at the word that was read last. */
    public static <T> T read(Line line, Function<Words, T> reader) {
        Words words = new Words(line);
        try {
            T result = reader.apply(words);
            if (words.more()) {
                throw new Problem(quoted(words.next("")) + " does not belong here", "Leave it out");
            }
            return result;
        } catch (ScenarioProblem placed) {
            throw placed;
        } catch (Problem mistake) {
            throw new ScenarioProblem(mistake, line.places(), words.last.start(), words.last.end());
        }
    }

    public static String quoted(String word) {
        return "\"" + Text.printable(word.length() > MAX_QUOTED ? word.substring(0, MAX_QUOTED) + "..." : word) + "\"";
    }

    /** @throws Problem with the nearest name, if none of the things has this one */
    public static <T> T named(String name, Collection<T> things, Function<T, String> nameOf, String noun) {
        for (T thing : things) {
            if (Names.sameWord(nameOf.apply(thing), name)) {
                return thing;
            }
        }
        List<String> names = things.stream().map(nameOf).toList();
        String ending = "." + name.toLowerCase(Locale.ROOT);
        List<String> longer =
                names.stream().filter(each -> each.endsWith(ending)).toList();
        throw new Problem(
                "There is no " + noun + " " + quoted(name), Text.suggestion(name, longer.isEmpty() ? names : longer));
    }

    public boolean more() {
        return at < words.size();
    }

    /** The next word, or nothing at the end of the line. */
    public String peek() {
        return more() ? words.get(at).text() : "";
    }

    public boolean at(Collection<String> keywords) {
        return keywords.stream().anyMatch(peek()::equalsIgnoreCase);
    }

    /** @param what names what is missing if the line has ended */
    public String next(String what) {
        if (!more()) {
            throw new Problem(what + " is missing after " + quoted(last.text()), "Add it");
        }
        last = words.get(at++);
        return last.whole();
    }

    /** The next word, joined to the two after it if it is written like {@code mr = 5}. */
    public String term() {
        String term = next("A word");
        return SIGNS.contains(peek()) ? term + next("") + next("A value") : term;
    }

    public List<String> terms() {
        List<String> terms = new ArrayList<>();
        while (more()) {
            terms.add(term());
        }
        return terms;
    }

    public boolean take(String keyword) {
        boolean there = peek().equalsIgnoreCase(keyword);
        if (there) {
            next("");
        }
        return there;
    }

    /** The words up to a keyword or the end of the line, as they were written. */
    public String until(Collection<String> keywords, String what) {
        next(what);
        int start = last.start();
        while (more() && !at(keywords)) {
            next("");
        }
        last = new Word(line.text().substring(start, last.end()), start, last.end(), false);
        return last.text();
    }

    /** The words that have not been read, as they were written. */
    public String ahead() {
        return more() ? line.text().substring(words.get(at).start()).strip() : "";
    }

    /** The rest of the line as free text. */
    public String text() {
        String text = ahead();
        at = words.size();
        return text;
    }

    /** Narrows the place of a mistake to a part of the last word. */
    public void point(int start, int end) {
        last = new Word("", last.start() + start, last.start() + end, false);
    }
}
