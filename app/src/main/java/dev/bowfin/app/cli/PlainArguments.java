package dev.bowfin.app.cli;

import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the commonest command lines without picocli, whose start takes longer than reading a small trace. It gives up
 * at anything else, and at any mistake, so that picocli alone explains those.
 */
final class PlainArguments {
    private PlainArguments() {}

    /** A command whose commonest options can be set directly. Each must mean what its annotation says. */
    interface Target extends Command {
        TraceOptions input();

        /** Whether it took this as an option with no value. */
        default boolean flag(String name) {
            return false;
        }

        /** Whether it took this as an option and its value. */
        default boolean option(String name, String value) {
            return false;
        }
    }

    /** The command, ready to run; null if the words are not that plain. */
    static @Nullable Command read(String name, List<String> arguments) {
        if (!(Commands.create(name) instanceof Target command)) {
            return null;
        }
        for (Iterator<String> words = arguments.iterator(); words.hasNext(); ) {
            String word = words.next();
            boolean taken = isValue(word)
                    ? command.input().file(word)
                    : command.flag(word) || (words.hasNext() && option(command, word, words.next()));
            if (!taken) {
                return null;
            }
        }
        return command;
    }

    private static boolean option(Target command, String name, String value) {
        return isValue(value) && (name.equals("-r") ? command.input().file(value) : command.option(name, value));
    }

    private static boolean isValue(String word) {
        return !word.isEmpty() && !word.startsWith("-");
    }
}
