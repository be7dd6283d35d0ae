package dev.bowfin.app.ui.conversations;

import dev.bowfin.app.export.Wording;
import dev.bowfin.stacks.analysis.Content;
import dev.bowfin.stacks.analysis.Part;
import dev.bowfin.stacks.analysis.Payload;
import dev.bowfin.stacks.analysis.Span;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * What the payloads of a conversation, or a part's own, add up to.
 *
 * @param bytes negative while they are being counted
 * @param statuses their one status, or how many have each, the worst first
 */
record Totals(long bytes, String statuses) {
    static final Totals UNKNOWN = new Totals(-1, "");

    static Totals of(Span span) {
        long bytes = 0;
        Map<Content.Status, Integer> counts = new TreeMap<>(Comparator.reverseOrder());
        for (Payload payload : span.payloads()) {
            if (!(span instanceof Part) || payload.part().equals(Optional.of(span))) {
                Content content = payload.content();
                bytes += content.length();
                counts.merge(content.status(), 1, Integer::sum);
            }
        }
        return new Totals(
                bytes, counts.size() == 1 ? counts.keySet().iterator().next().word() : Wording.tally(counts));
    }
}
