package dev.bowfin.stacks.st.internal.observer;

import dev.bowfin.stacks.observe.Omissions;
import org.jspecify.annotations.Nullable;

/** How often one end has done each {@link Duty}. */
final class Duties {
    private static final Duty[] ALL = Duty.values();

    private final @Nullable Omissions[] counts = new Omissions[ALL.length];

    /** A bit for each duty that has been done at least once. */
    private int everKept;

    void kept(Duty duty) {
        everKept |= 1 << duty.ordinal();
        if (!duty.seals()) {
            of(duty).kept();
        }
    }

    void omitted(Duty duty, int frame) {
        of(duty).omitted(frame);
    }

    /** Warns of what loss cannot explain. A trace that lacks one of the ends cannot tell what was due. */
    void settle(ObservedEnd end) {
        for (Duty duty : ALL) {
            Omissions count = counts[duty.ordinal()];
            boolean telling = duty.seals()
                    ? (everKept & 1 << duty.ordinal()) == 0
                    : end.heardSince(0) && end.peer().heardSince(0);
            if (count != null && count.count() > 0 && telling) {
                count.settle(
                        end.connection.log,
                        duty.type,
                        end.role,
                        "The " + end.role.word() + " " + duty.lapse,
                        duty.occasions);
            }
            counts[duty.ordinal()] = null;
        }
    }

    private Omissions of(Duty duty) {
        Omissions count = counts[duty.ordinal()];
        if (count == null) {
            count = new Omissions();
            counts[duty.ordinal()] = count;
        }
        return count;
    }
}
