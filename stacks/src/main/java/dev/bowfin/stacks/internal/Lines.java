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

    /** Splits at white space that is not within double quotes. The quotes stay. */
    public static List<String> words(String line) {
        List<String> words = new ArrayList<>();
        StringBuilder word = new StringBuilder();
        boolean quoted = false;
        for (int i = 0; i < line.length(); i++) {
            char c = line.charAt(i);
            if (quoted || !(Character.isWhitespace(c) || Character.isSpaceChar(c))) {
                word.append(c);
                quoted ^= c == '"';
                if (quoted && c == '\\' && i + 1 < line.length()) {
                    word.append(line.charAt(++i));
                }
            } else if (!word.isEmpty()) {
                words.add(word.toString());
                word.setLength(0);
            }
        }
        if (quoted) {
            throw new Problem("A quote is not closed", "End the text with \"");
        }
        if (!word.isEmpty()) {
            words.add(word.toString());
        }
        return words;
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
        Arguments arguments = Arguments.NONE;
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
