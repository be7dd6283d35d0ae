package dev.bowfin.stacks.analysis;

import java.util.List;
import java.util.Optional;

/**
 * How much of a trace the findings speak for.
 *
 * @param frames how many have been read
 * @param covered how many of them hold a message that an observer could read, or a part of one
 * @param rest what the others hold, the commonest first; rare kinds may be missing
 */
public record Extent(int frames, int covered, List<Traffic> rest) {
    /** Whether there are frames and none was analysed, so that a lack of findings says nothing. */
    public boolean isNothing() {
        return frames > 0 && covered == 0;
    }

    /** Whether some frames were analysed and others were not. */
    public boolean isPartial() {
        return covered > 0 && covered < frames;
    }

    /**
     * Frames of one kind.
     *
     * @param label as in the Protocol column
     * @param condition the start of a Decode As rule that would name their payload, such as {@code udp.port==53}
     */
    public record Traffic(String label, Optional<String> condition, Obstacle obstacle, int frames) {}

    /** Why frames were not analysed. */
    public enum Obstacle {
        /** They hold no protocol that has an observer. */
        FOREIGN,
        /** The capture kept too little of them. */
        SNAPPED,
        /** A carrier's own check failed. */
        CORRUPT
    }
}
