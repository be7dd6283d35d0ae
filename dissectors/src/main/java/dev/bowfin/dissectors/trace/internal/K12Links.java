package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.trace.Frame;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Pairs the sources of a K12 trace, each of which is one direction of a link. Two are a pair if no others are on their
 * circuit, or if only words such as "uplink" set their names apart. Any other source is a link of its own.
 */
final class K12Links {
    private static final Pattern WAY =
            Pattern.compile("(?i)(?<![a-z])(ul|dl|up|down|uplink|downlink|rx|tx|in|out)(?![a-z])");
    private static final int MAX_SOURCES = 4096;

    /** @param circuit such as "0/5"; empty if it is not on ATM or the file does not say */
    record Source(String name, String circuit) {}

    /** @param side 0 or 1 */
    record End(String link, int side) {
        Frame.Direction direction() {
            return side == 0 ? Frame.Direction.OUTBOUND : Frame.Direction.INBOUND;
        }
    }

    private final Set<Source> sources = new LinkedHashSet<>();
    private final Map<Source, End> ends = new HashMap<>();

    /** False if it has been added before. */
    boolean add(Source source) {
        if (sources.size() == MAX_SOURCES && !sources.contains(source)) {
            throw new Problem("it has more than 4,096 sources, which is Bowfin's limit", "Export fewer");
        }
        return sources.add(source);
    }

    /** The answer goes by the sources that have been added when it is first asked for, and then stands. */
    End end(Source source) {
        if (!ends.containsKey(source)) {
            List<Source> alike = sources.stream()
                    .filter(other -> other.circuit.equals(source.circuit))
                    .toList();
            if (alike.size() > 2) {
                alike = alike.stream()
                        .filter(other -> stem(other).equals(stem(source)))
                        .toList();
            }
            if (alike.size() == 2 && alike.stream().noneMatch(ends::containsKey)) {
                String link = alike.get(0).name + " and " + alike.get(1).name;
                ends.put(alike.get(0), new End(link, 0));
                ends.put(alike.get(1), new End(link, 1));
            }
        }
        return ends.computeIfAbsent(source, alone -> new End(alone.name, 0));
    }

    private static String stem(Source source) {
        return WAY.matcher(source.name).replaceAll("");
    }
}
