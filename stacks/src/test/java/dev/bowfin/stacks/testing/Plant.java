package dev.bowfin.stacks.testing;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.stacks.observe.End;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A fault planted in one host's engine.
 *
 * @param host its name in the simulation
 * @param end what that host is in the conversation
 * @param codes an error or warning with any of these, and that end, names the fault
 * @param tamper makes the fault afresh for each run
 */
public record Plant(String name, String host, End end, Set<String> codes, Supplier<Tamper> tamper) {
    /** Stands between an engine and its link. A run counts only if this has changed something. */
    public interface Tamper {
        /** What goes out in place of a message, which is a copy that may be altered. */
        default List<Bytes> sends(Bytes message, long now) {
            return List.of(message);
        }

        /** What the engine takes a message for; null if it ignores it. The message is a copy too. */
        default @Nullable Bytes receives(Bytes message, long now) {
            return message;
        }
    }

    @Override
    public String toString() {
        return name;
    }
}
