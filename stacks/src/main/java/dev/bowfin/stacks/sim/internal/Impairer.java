package dev.bowfin.stacks.sim.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.stacks.sim.Fault;
import dev.bowfin.stacks.sim.Impairments;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Decides what becomes of each message on one link. Its answers hold until the next {@link #decide}. */
public final class Impairer {
    /** The names of a link's impairments. */
    public static final List<String> SETTINGS =
            List.of("loss", "duplicate", "reorder", "corrupt", "delay", "bandwidth", "seed");

    private static final long LEAST_HOLD = 1_000_000;
    private static final int INTACT = -1;

    private final List<Armed> armed = new ArrayList<>();
    private final SplittableRandom dice;
    private Impairments impairments;
    private boolean lost;
    private boolean duplicated;
    private long hold;
    private int flippedBit;

    public Impairer(Impairments impairments) {
        this.impairments = impairments;
        this.dice = new SplittableRandom(impairments.seed());
    }

    public Impairments impairments() {
        return impairments;
    }

    /** The dice roll on; a new seed has no effect. */
    public void change(Impairments impairments) {
        this.impairments = impairments;
    }

    /** Lays a fault in wait for the next messages that match; {@code delay} is for {@link Fault#DELAY}. */
    public void arm(Fault fault, Predicate<Packet> match, int count, long delay) {
        armed.add(new Armed(fault, match, count, delay));
    }

    /** Whether a fault lies in wait, so that {@link #decide} needs the message dissected. */
    public boolean isArmed() {
        return !armed.isEmpty();
    }

    public void decide(int length, @Nullable Packet packet) {
        lost = roll(impairments.loss());
        duplicated = roll(impairments.duplicate());
        hold = roll(impairments.reorder()) ? 1 + dice.nextLong(Math.max(LEAST_HOLD, 2 * impairments.delay())) : 0;
        flippedBit = roll(impairments.corrupt()) ? anyBit(length) : INTACT;
        for (int i = 0; packet != null && i < armed.size(); i++) {
            Armed next = armed.get(i);
            if (next.match.test(packet)) {
                strike(next, length);
                if (--next.left == 0) {
                    armed.remove(i);
                }
                return;
            }
        }
    }

    public boolean lost() {
        return lost;
    }

    public boolean duplicated() {
        return duplicated;
    }

    public boolean corrupted() {
        return flippedBit != INTACT;
    }

    /** How long the message is held back, on top of the link's delay. */
    public long hold() {
        return hold;
    }

    /** How long a message keeps its sender busy. */
    public long sendingTime(int length) {
        return impairments.bandwidth() == 0 ? 0 : (long) (8e9 * length / impairments.bandwidth());
    }

    /** Flips the chosen bit, if any, in a copy of the message. */
    public void corrupt(Bytes copy) {
        if (corrupted()) {
            copy.put(flippedBit / 8, 1, copy.u8(flippedBit / 8) ^ (1 << (flippedBit % 8)));
        }
    }

    private void strike(Armed next, int length) {
        switch (next.fault) {
            case DROP -> lost = true;
            case DUPLICATE -> duplicated = true;
            case CORRUPT -> flippedBit = anyBit(length);
            case DELAY -> hold = next.delay;
        }
    }

    private int anyBit(int length) {
        return length == 0 ? INTACT : dice.nextInt(8 * length);
    }

    private boolean roll(double share) {
        return share > 0 && dice.nextDouble() < share;
    }

    private static final class Armed {
        final Fault fault;
        final Predicate<Packet> match;
        final long delay;
        int left;

        Armed(Fault fault, Predicate<Packet> match, int count, long delay) {
            this.fault = fault;
            this.match = match;
            this.left = count;
            this.delay = delay;
        }
    }
}
