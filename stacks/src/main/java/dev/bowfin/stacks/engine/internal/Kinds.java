package dev.bowfin.stacks.engine.internal;

import java.util.Set;

/** The kinds of item that an engine puts in its inbox. */
public final class Kinds {
    private static final Set<String> MAIN = Set.of("stream", "write", "read", "transfer");

    private Kinds() {}

    /** Whether it is what a user means by "the data". Other kinds, such as Puts, may come by the thousand beside it. */
    public static boolean isMain(String kind) {
        return MAIN.contains(kind);
    }
}
