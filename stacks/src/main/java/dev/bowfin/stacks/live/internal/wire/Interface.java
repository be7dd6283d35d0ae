package dev.bowfin.stacks.live.internal.wire;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.live.internal.LinkProblem;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A network interface that libpcap offers.
 *
 * @param description empty if the system gives none
 */
public record Interface(
        String name, String description, Optional<Address> mac, List<Address> addresses, boolean up, boolean loopback) {
    private static final Path COUNTERS = Path.of("/proc/self/net/dev");

    /** @throws LinkProblem if libpcap is missing */
    public static List<Interface> all() {
        return Pcap.interfaces();
    }

    /**
     * Finds one by its name, or by its number in {@link #all}, counted from 1.
     *
     * @throws LinkProblem with the nearest name, if there is none
     */
    public static Interface named(String name) {
        List<Interface> all = all();
        for (Interface each : all) {
            if (each.name.equals(name)) {
                return each;
            }
        }
        if (name.matches("[1-9]\\d{0,3}") && Integer.parseInt(name) <= all.size()) {
            return all.get(Integer.parseInt(name) - 1);
        }
        String remedy = Text.nearest(name, all.stream().map(Interface::name).toList())
                .map(near -> "Did you mean " + near + "?")
                .orElse("Run \"bowfin interfaces\" for the list");
        throw new LinkProblem("There is no interface \"" + Text.printable(name) + "\"", remedy);
    }

    /**
     * How many frames each interface has sent and received so far, by name. It needs no privilege, and is empty on
     * systems other than Linux. Two readings give the activity.
     */
    public static Map<String, Long> frameCounts() {
        Map<String, Long> counts = new HashMap<>();
        try {
            for (String line : Files.readAllLines(COUNTERS, StandardCharsets.ISO_8859_1)) {
                String[] columns = line.strip().split("[:\\s]+", -1);
                if (line.contains(":") && columns.length > 10) {
                    counts.put(columns[0], Long.parseUnsignedLong(columns[2]) + Long.parseUnsignedLong(columns[10]));
                }
            }
            return counts;
        } catch (IOException | NumberFormatException e) {
            return Map.of();
        }
    }
}
