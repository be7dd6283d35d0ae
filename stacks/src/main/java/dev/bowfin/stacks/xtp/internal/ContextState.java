package dev.bowfin.stacks.xtp.internal;

import java.util.Locale;

/** The states of Figure 4-2, with the zombie of 4.2.7. The figure's active state is told apart into three. */
public enum ContextState {
    QUIESCENT,
    LISTENING,
    /** The FIRST waits for the data that it is to carry. */
    UNSENT,
    /** The FIRST or JOIN has not been answered. */
    OPENING,
    ACTIVE,
    /** Both streams have closed, so only END is missing. */
    INACTIVE,
    ZOMBIE;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
