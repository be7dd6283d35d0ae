package dev.bowfin.app.export;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.analysis.Extent;
import dev.bowfin.stacks.analysis.Extent.Obstacle;
import dev.bowfin.stacks.analysis.Extent.Traffic;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** The sentences on frames that were not analysed, which the command line and the window share. */
public final class ExtentWording {
    private static final int MOST_KINDS = 4;

    private ExtentWording() {}

    /** How much was analysed and what the rest is, if only a part was. */
    public static Optional<String> partial(Extent extent) {
        return extent.isPartial()
                ? Optional.of("Analysed: " + extent.covered() + " of " + Text.count(extent.frames(), "frame")
                        + ". The rest: " + kinds(extent) + ".")
                : Optional.empty();
    }

    /** What a trace holds of which nothing was analysed. It has no full stop. */
    public static String holdings(Extent extent) {
        List<String> names = new ArrayList<>(
                Stacks.all().stream().map(stack -> stack.protocol().label()).toList());
        return "No frame could be read as " + series(names, " or ") + ". The trace holds " + kinds(extent);
    }

    /**
     * What to try on such a trace. It has no full stop.
     *
     * @param rule says how to give a Decode As rule that starts with a condition
     */
    public static String remedy(Extent extent, UnaryOperator<String> rule) {
        Obstacle chief =
                extent.rest().stream().map(Traffic::obstacle).findFirst().orElse(Obstacle.FOREIGN);
        Optional<String> naming = extent.rest().stream()
                .flatMap(traffic -> traffic.condition().stream())
                .findFirst()
                .map(rule);
        return switch (chief) {
            case CORRUPT -> "Check the link and the capture card, and capture again";
            case SNAPPED ->
                "Capture again with no snapshot length limit"
                        + naming.map(how -> ", or name the protocol " + how).orElse("");
            case FOREIGN ->
                naming.map(how -> "If one of the protocols is there, name it " + how)
                        .orElse("Check that this is the right file, and the interface and filter of the capture");
        };
    }

    private static String kinds(Extent extent) {
        List<String> kinds = new ArrayList<>();
        int left = extent.frames() - extent.covered();
        for (Traffic traffic :
                extent.rest().subList(0, Math.min(MOST_KINDS, extent.rest().size()))) {
            left -= traffic.frames();
            kinds.add(Text.count(traffic.frames(), "frame") + " of " + traffic.label()
                    + traffic.condition().map(each -> " (" + each + ")").orElse("")
                    + switch (traffic.obstacle()) {
                        case FOREIGN -> "";
                        case SNAPPED -> " cut short by the capture";
                        case CORRUPT -> " with a wrong CRC";
                    });
        }
        if (left > 0) {
            kinds.add(Text.count(left, "other"));
        }
        return series(kinds, " and ");
    }

    private static String series(List<String> items, String beforeLast) {
        int last = items.size() - 1;
        return last < 1
                ? String.join("", items)
                : String.join(", ", items.subList(0, last)) + beforeLast + items.get(last);
    }
}
