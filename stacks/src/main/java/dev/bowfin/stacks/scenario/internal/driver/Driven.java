package dev.bowfin.stacks.scenario.internal.driver;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.internal.Lines;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Function;

/** The driver of Bowfin's own engine: it answers lines, and is the engine's listener and inbox. */
public final class Driven implements Consumer<Signal>, Inbox {
    private final Stack stack;
    private final Role role;
    private final Consumer<String> out;
    private long items;

    /** The engine, wherever it runs. Each call returns once it is done, or throws a {@link Problem}. */
    public interface Controls {
        /** @param changed parameters as {@code name=value}, on top of those that it was first given */
        void reset(List<String> changed);

        void crash();

        void request(Request request);

        <T> T read(Function<Engine, T> reader);
    }

    /** @param out takes each line, from the engine's thread and from the one that calls {@link #answer} */
    public Driven(Stack stack, Role role, Consumer<String> out) {
        this.stack = stack;
        this.role = role;
        this.out = out;
    }

    public void answer(String line, Controls engine) {
        if (line.isBlank() || line.strip().startsWith("#")) {
            return;
        }
        try {
            List<String> words = Lines.words(line);
            switch (words.get(0).toLowerCase(Locale.ROOT)) {
                case "reset" -> reset(words, engine);
                case "crash" -> engine.crash();
                case "show" -> show(engine);
                default -> engine.request(Lines.request(stack, words, Path.of("")));
            }
            out.accept("ok");
        } catch (Problem refusal) {
            out.accept("refused " + Text.printable(refusal.reason()));
        }
    }

    @Override
    public void accept(Signal signal) {
        StringBuilder line = new StringBuilder("signal " + signal.kind().name().toLowerCase(Locale.ROOT));
        line.append(' ').append(signal.name());
        signal.values()
                .forEach((name, value) ->
                        line.append(' ').append(name).append('=').append(Spelling.word(value)));
        out.accept(line.toString());
    }

    @Override
    public Item open() {
        return open("stream");
    }

    @Override
    public Item open(String kind) {
        String which = " item=" + ++items + " kind=" + kind;
        return new Item() {
            @Override
            public void write(long position, Bytes data) {
                out.accept("data " + Spelling.word(data) + which + " at=" + position);
            }

            @Override
            public void withdraw(long start, long end) {
                out.accept("withdraw" + which + " from=" + start + " to=" + end);
            }

            @Override
            public void finish() {}

            @Override
            public void abandon() {
                out.accept("abandon" + which);
            }
        };
    }

    private void reset(List<String> words, Controls engine) {
        if (words.size() < 2 || !words.get(1).equalsIgnoreCase(role.name())) {
            throw new Problem("This end is the " + role.name().toLowerCase(Locale.ROOT), "");
        }
        engine.reset(words.subList(2, words.size()));
        out.accept("reports all");
    }

    private void show(Controls engine) {
        engine.read(Spelling::shown)
                .forEach(entry ->
                        out.accept("value " + Lines.quoted(entry.getKey()) + " " + Spelling.word(entry.getValue())));
        out.accept("value idle " + Spelling.word(engine.read(Engine::idle)));
    }
}
