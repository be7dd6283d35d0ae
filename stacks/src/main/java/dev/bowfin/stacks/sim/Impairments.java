package dev.bowfin.stacks.sim;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.engine.internal.Quantities;
import java.util.List;
import java.util.Locale;

/**
 * What a link does to messages. Shares run from 0 to 1.
 *
 * @param reorder the share that is held back for later ones to overtake
 * @param corrupt the share in which one bit is flipped
 * @param delay one way, in nanoseconds
 * @param bandwidth bits of message a second for each sender; 0 is no limit
 */
public record Impairments(
        double loss, double duplicate, double reorder, double corrupt, long delay, long bandwidth, long seed) {
    public static final Impairments NONE = new Impairments(0, 0, 0, 0, 0, 0, 1);
    public static final List<String> NAMES =
            List.of("loss", "duplicate", "reorder", "corrupt", "delay", "bandwidth", "seed");

    /** Reads {@code loss=10%,delay=20ms,seed=7}; spaces may stand for the commas. */
    public static Impairments parse(String text) {
        Impairments impairments = NONE;
        for (String setting : text.strip().split("[,\\s]+", -1)) {
            if (!setting.isEmpty()) {
                String[] parts = setting.split("=", 2);
                impairments = impairments.with(parts[0], parts.length > 1 ? parts[1] : "");
            }
        }
        return impairments;
    }

    /** @throws Problem if the name is not among {@link #NAMES} or the value cannot be read */
    public Impairments with(String name, String value) {
        String key = name.toLowerCase(Locale.ROOT);
        if (!NAMES.contains(key)) {
            throw new Problem("A link has no setting \"" + Text.printable(name) + "\"", Text.suggestion(name, NAMES));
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
}
