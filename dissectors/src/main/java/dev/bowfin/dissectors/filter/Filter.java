package dev.bowfin.dissectors.filter;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.filter.internal.Program;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.packet.Packet;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A checked display filter. Threads share it, and each takes a {@link #matcher} of its own. */
public final class Filter {
    /** The empty filter, which every frame matches. */
    public static final Filter ALL = new Filter("", null);

    private final String text;
    private final @Nullable Program program;

    private Filter(String text, @Nullable Program program) {
        this.text = text;
        this.program = program;
    }

    /** @throws FilterProblem if the text has a mistake */
    public static Filter compile(String text, Catalog catalog) {
        Program program = text.isEmpty() ? null : Program.of(text, catalog);
        return program == null ? ALL : new Filter(text, program);
    }

    public String text() {
        return text;
    }

    /** The fields and protocols that it names, each once. */
    public List<Field> fields() {
        return program == null ? List.of() : program.fields();
    }

    /** A new test for one thread. It throws {@link FilterProblem} if a frame takes it past a limit on work. */
    public Predicate<Packet> matcher() {
        return program == null ? packet -> true : program.matcher();
    }

    @Override
    public String toString() {
        return text;
    }
}
