package dev.bowfin.stacks.sim;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.engine.internal.Quantities;
import dev.bowfin.stacks.sim.internal.Impairer;
import java.util.Locale;
import java.util.Objects;

/**
 * What a link does to messages. Shares run from 0 to 1. Immutable.
 *
 * <pre>{@code
 * Impairments.parse("loss=10%,delay=20ms").with("seed", "7")
 * }</pre>
 */
public final class Impairments {
    /** A perfect link with no delay. */
    public static final Impairments NONE = new Impairments(0, 0, 0, 0, 0, 0, 1);

    private final double loss;
    private final double duplicate;
    private final double reorder;
    private final double corrupt;
    private final long delay;
    private final long bandwidth;
    private final long seed;

    private Impairments(
            double loss, double duplicate, double reorder, double corrupt, long delay, long bandwidth, long seed) {
        this.loss = loss;
        this.duplicate = duplicate;
        this.reorder = reorder;
        this.corrupt = corrupt;
        this.delay = delay;
        this.bandwidth = bandwidth;
        this.seed = seed;
    }

    /** Reads {@code loss=10%,delay=20ms,seed=7}; spaces may stand for the commas. */
    public static Impairments parse(String text) {
        return NONE.with(text);
    }

    /** The same with some settings changed, written as {@link #parse} takes them. */
    public Impairments with(String settings) {
        Impairments changed = this;
        for (String setting : settings.strip().split("[,\\s]+", -1)) {
            if (!setting.isEmpty()) {
                String[] parts = setting.split("=", 2);
                changed = changed.with(parts[0], parts.length > 1 ? parts[1] : "");
            }
        }
        return changed;
    }

    /**
     * The same with one setting changed. Each is named like its accessor.
     *
     * @throws Problem if there is no such setting, or the value cannot be read
     */
    public Impairments with(String name, String value) {
        String key = name.toLowerCase(Locale.ROOT);
        if (!Impairer.SETTINGS.contains(key)) {
            throw new Problem(
                    "A link has no setting \"" + Text.printable(name) + "\"", Text.suggestion(name, Impairer.SETTINGS));
        }
        try {
            return new Impairments(
                    key.equals("loss") ? Quantities.share(value) : loss,
                    key.equals("duplicate") ? Quantities.share(value) : duplicate,
                    key.equals("reorder") ? Quantities.share(value) : reorder,
                    key.equals("corrupt") ? Quantities.share(value) : corrupt,
                    key.equals("delay") ? Quantities.duration(value) : delay,
                    key.equals("bandwidth") ? Quantities.rate(value) : bandwidth,
                    key.equals("seed") ? Quantities.number(value) : seed);
        } catch (Problem problem) {
            throw problem.at(key);
        }
    }

    /** The share that is lost. */
    public double loss() {
        return loss;
    }

    /** The share that arrives twice. */
    public double duplicate() {
        return duplicate;
    }

    /** The share that is held back for later ones to overtake. */
    public double reorder() {
        return reorder;
    }

    /** The share in which one bit is flipped. */
    public double corrupt() {
        return corrupt;
    }

    /** One way, in nanoseconds. */
    public long delay() {
        return delay;
    }

    /** Bits of message a second for each sender; 0 is no limit. */
    public long bandwidth() {
        return bandwidth;
    }

    /** The same seed strikes the same messages. */
    public long seed() {
        return seed;
    }

    /** These settings, and the other's wherever these are as in {@link #NONE}. */
    public Impairments over(Impairments other) {
        return new Impairments(
                loss > 0 ? loss : other.loss,
                duplicate > 0 ? duplicate : other.duplicate,
                reorder > 0 ? reorder : other.reorder,
                corrupt > 0 ? corrupt : other.corrupt,
                delay > 0 ? delay : other.delay,
                bandwidth > 0 ? bandwidth : other.bandwidth,
                seed != NONE.seed ? seed : other.seed);
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Impairments that
                && loss == that.loss
                && duplicate == that.duplicate
                && reorder == that.reorder
                && corrupt == that.corrupt
                && delay == that.delay
                && bandwidth == that.bandwidth
                && seed == that.seed;
    }

    @Override
    public int hashCode() {
        return Objects.hash(loss, duplicate, reorder, corrupt, delay, bandwidth, seed);
    }
}
