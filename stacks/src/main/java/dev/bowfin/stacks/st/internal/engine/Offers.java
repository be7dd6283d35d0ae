package dev.bowfin.stacks.st.internal.engine;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.st.internal.StParameters;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the peer's Reads get. A Read may name its file in the optional payload (4.2). */
final class Offers {
    private static final int UNLIMITED_PATTERN = 10_000;
    private static final String ANY_NAME = "";

    private final Map<String, Source> byName = new HashMap<>();

    Offers(Arguments settings) {
        if (settings.has(StParameters.SERVE)) {
            add(ANY_NAME, settings.get(StParameters.SERVE));
        }
    }

    static Source part(Source whole, long start, long length) {
        return new Source() {
            @Override
            public long length() {
                return length;
            }

            @Override
            public void read(long position, Bytes into) {
                whole.read(start + position, into);
            }
        };
    }

    void add(String name, Source data) {
        byName.put(name, data);
    }

    /** What a Read of this T_len gets: a test pattern until something is offered, and null if it asks for what is not. */
    @Nullable
    Source find(String name, long length) {
        if (byName.isEmpty()) {
            return Source.pattern(length == 0 ? UNLIMITED_PATTERN : length);
        }
        Source whole = byName.getOrDefault(name, byName.get(ANY_NAME));
        if (whole == null || length > whole.length()) {
            return null;
        }
        return length == 0 ? whole : part(whole, 0, length);
    }
}
