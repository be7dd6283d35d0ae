package dev.bowfin.stacks.analysis;

import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.observe.Severity;
import java.util.List;

/**
 * Something that an observer saw in a frame.
 *
 * @param conversation its conversation's id, or 0
 * @param message one sentence without its full stop, safe to print
 * @param evidence other frames that prove it
 */
public record Finding(int frame, int conversation, FindingType type, String message, List<Integer> evidence) {
    public Severity severity() {
        return type.severity();
    }

    public String code() {
        return type.code();
    }

    @Override
    public String toString() {
        return "Frame " + frame + ": " + severity().word() + " " + code() + ": " + message;
    }
}
