package dev.bowfin.app.receive;

import dev.bowfin.app.export.Json;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.engine.internal.RangeSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * What is missing from a payload or a message that is not whole.
 *
 * @param bytes how many have come
 * @param sent how far it is known to have been sent; it may have gone on
 * @param gaps offset and length of each run of bytes before that point that has not come
 */
record Loss(String kind, String cause, long bytes, long sent, List<List<Long>> gaps) {
    private static final int GAPS_SHOWN = 3;

    /** For the part from {@code start} to {@code end} of some data; offsets count from its start. */
    static Loss of(String kind, String cause, RangeSet held, long start, long end) {
        List<List<Long>> gaps = new ArrayList<>();
        held.forEachMissing(start, end, (from, to) -> gaps.add(List.of(from - start, to - from)));
        long missing = gaps.stream().mapToLong(gap -> gap.get(1)).sum();
        return new Loss(kind, Text.printable(cause), end - start - missing, end - start, gaps);
    }

    /** For people. */
    String account() {
        String shown = gaps.stream()
                .limit(GAPS_SHOWN)
                .map(gap -> Text.count(gap.get(1), "byte") + String.format(Locale.ROOT, " at offset %,d", gap.get(0)))
                .collect(Collectors.joining(", "));
        String more = gaps.size() > GAPS_SHOWN ? " and more, in " + Text.count(gaps.size(), "gap") : "";
        return "The " + kind + " is incomplete: " + new Problem(cause, "").getMessage() + " It has "
                + Text.count(bytes, "byte")
                + (gaps.isEmpty() ? ", and more may have been meant to follow." : " and lacks " + shown + more + ".");
    }

    /** For programs. */
    String json() {
        return Json.toText(out -> out.object(() -> {
                    out.text("kind", kind);
                    out.truth("complete", false);
                    out.text("cause", cause);
                    out.number("bytes", bytes);
                    out.number("sent", sent);
                    out.array("gaps", () -> {
                        for (List<Long> gap : gaps) {
                            out.numbers(gap);
                        }
                    });
                }))
                + "\n";
    }
}
