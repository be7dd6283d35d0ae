package dev.bowfin.stacks.internal;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Parameter;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.engine.internal.Names;
import dev.bowfin.stacks.engine.internal.Quantities;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;

/** Reads a typed line, such as {@code send "hello" channel=2}, as a request or as parameters. */
public final class Lines {
    private static final String FILE = "file:";

    private Lines() {}

    /**
     * A word and where it is in its line.
     *
     * @param unclosed whether the line ends within its quotes
     */
    public record Word(String text, int start, int end, boolean unclosed) {
        /** @throws Problem if its quote is not closed */
        public String whole() {
            if (unclosed) {
                throw new Problem("A quote is not closed", "End the text with \"");
            }
            return text;
        }
    }

    /** Splits at white space that is not within double quotes or parentheses. The quotes stay. */
    public static List<Word> split(String line) {
        List<Word> words = new ArrayList<>();
        int i = 0;
        while (i < line.length()) {
            int start = i;
            boolean quoted = false;
            for (int depth = 0; i < line.length() && (quoted || depth > 0 || !isSpace(line.charAt(i))); i++) {
                char c = line.charAt(i);
                quoted ^= c == '"';
                depth += quoted ? 0 : c == '(' ? 1 : c == ')' ? -1 : 0;
                i += quoted && c == '\\' && i + 1 < line.length() ? 1 : 0;
            }
            if (i > start) {
                words.add(new Word(line.substring(start, i), start, i, quoted));
            }
            i++;
        }
        return words;
    }

    public static List<String> words(String line) {
        return split(line).stream().map(Word::whole).toList();
    }

    /** Text as one word, which {@link Quantities#unquote} gives back. */
    public static String quoted(String text) {
        return '"'
                + text.replace("\\", "\\\\")
                        .replace("\"", "\\\"")
                        .replace("\n", "\\n")
                        .replace("\r", "\\r")
                        .replace("\t", "\\t")
                + '"';
    }

    /** A value from a form's field or a program's argument, which needs no quotes there, as {@code name=value}. */
    public static String word(Parameter<?> parameter, String text) {
        String typed = text.strip();
        boolean data = parameter.form() == Parameter.Form.DATA;
        if (data && typed.regionMatches(true, 0, FILE, 0, FILE.length())) {
            return parameter.name() + "=" + FILE + quoted(Quantities.unquote(typed.substring(FILE.length())));
        }
        boolean free = parameter.form() == Parameter.Form.TEXT || (data && !typed.matches("(?is)(hex|pattern):.*"));
        return parameter.name() + "=" + (free ? quoted(Quantities.unquote(text)) : typed.replaceAll("\\s", ""));
    }

    private static boolean isSpace(char c) {
        return Character.isWhitespace(c) || Character.isSpaceChar(c);
    }

    /** A service's name and then its arguments. {@code file:} paths count from the folder. */
    public static Request request(Stack stack, List<String> words, Path folder) {
        Service service = stack.service(words.isEmpty() ? "" : words.get(0));
        return new Request(service, arguments(service.parameters(), words.subList(1, words.size()), folder));
    }

    /** Reads each word as {@link #argument} does. */
    public static Arguments arguments(List<Parameter<?>> known, List<String> words, Path folder) {
        return arguments(known, words, folder::resolve);
    }

    /** @param files gives the file that a name stands for, or refuses it */
    public static Arguments arguments(List<Parameter<?>> known, List<String> words, Function<String, Path> files) {
        return arguments(Arguments.NONE, known, words, files);
    }

    /** The same on top of some that have been given. */
    public static Arguments arguments(
            Arguments given, List<Parameter<?>> known, List<String> words, Function<String, Path> files) {
        Arguments arguments = given;
        for (String word : words) {
            Map.Entry<Parameter<?>, String> argument = argument(known, arguments::has, word);
            arguments = with(arguments, argument.getKey(), argument.getValue(), files);
        }
        return arguments;
    }

    /** A word is {@code name=value}, the name of a flag, or a value for the first parameter that has none yet. */
    public static Map.Entry<Parameter<?>, String> argument(
            List<Parameter<?>> known, Predicate<Parameter<?>> given, String word) {
        int equals = word.indexOf('=');
        if (equals > 0 && word.substring(0, equals).matches("[\\w-]+")) {
            return Map.entry(Names.parameter(known, word.substring(0, equals)), word.substring(equals + 1));
        }
        for (Parameter<?> parameter : known) {
            if (parameter.form() == Parameter.Form.FLAG && Names.sameWord(parameter.name(), word)) {
                return Map.entry(parameter, "yes");
            }
        }
        for (Parameter<?> parameter : known) {
            if (parameter.form() != Parameter.Form.FLAG && !given.test(parameter)) {
                return Map.entry(parameter, word);
            }
        }
        throw new Problem(
                "\"" + Text.printable(word) + "\" is one word too many",
                "Put text in double quotes, and write other values as name=value");
    }

    /** Like {@link Arguments#parse}, but data may also be {@code file:PATH}. */
    @SuppressWarnings("unchecked") // every parameter of the form DATA holds a Source
    public static Arguments with(
            Arguments arguments, Parameter<?> parameter, String text, Function<String, Path> files) {
        if (parameter.form() != Parameter.Form.DATA || !text.regionMatches(true, 0, FILE, 0, FILE.length())) {
            return arguments.parse(parameter, text);
        }
        String name = Quantities.unquote(text.substring(FILE.length()));
        try {
            return arguments.with((Parameter<Source>) parameter, FileSource.open(files.apply(name)));
        } catch (InvalidPathException e) {
            throw new Problem("\"" + Text.printable(name) + "\" is not a file name", "", e);
        }
    }
}
