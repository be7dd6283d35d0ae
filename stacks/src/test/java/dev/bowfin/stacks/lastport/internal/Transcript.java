package dev.bowfin.stacks.lastport.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Draft;
import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.packet.Composer;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.stacks.analysis.Analysis;
import dev.bowfin.stacks.testing.Analyses;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;

/**
 * A trace written by hand. Each line is "C" or "S" for client or server ("c" and "s" on a second path, "S>7" to work group 7), a kind of
 * message and fields; "+3" in front lets three seconds pass. Ids that are not given are the right ones.
 */
public final class Transcript {
    private static final Protocol LASTPORT = Catalog.standard().protocol("lastport");

    private Transcript() {}

    public static Bytes compose(String line) {
        List<String> words = List.of(line.split(" ", -1));
        Composer composer = LASTPORT.composer().orElseThrow();
        Draft draft = composer.templates().stream()
                .filter(template -> template.name().equals(words.get(0)))
                .findFirst()
                .orElseThrow()
                .identity()
                .copy();
        for (String word : words.subList(1, words.size())) {
            String[] pair = word.split("=", 2);
            draft.add(Catalog.standard().field("lastport." + pair[0]), pair[1]);
        }
        return composer.compose(draft);
    }

    public static Analysis analyse(String script) {
        List<Frame> frames = new ArrayList<>();
        long time = 0;
        for (String line : script.split("\\s*;\\s*", -1)) {
            ArrayDeque<String> words = new ArrayDeque<>(List.of(line.split(" ", -1)));
            time += words.element().startsWith("+") ? Long.parseLong(words.remove()) * Rules.SECOND : 1_000_000;
            String[] route = words.remove().split(">", -1);
            String who = route[0];
            String kind = words.remove();
            int end = who.equalsIgnoreCase("C") ? 1 : 2;
            long base = Character.isUpperCase(who.charAt(0)) ? 0x020000000000L : 0x020000000100L;
            String ids = switch (kind) {
                case "Start" -> " src_circuit=1" + end;
                case "Stack" -> " src_circuit=1" + end + " dst_circuit=1" + (3 - end);
                case "Stop" -> " dst_circuit=1" + (3 - end);
                case "Advertisement", "Solicit_Request", "Solicit_Response" -> "";
                case "Connect_Request" -> " dst_circuit=12 src_asb=21 segment_size=4 max_slots=2";
                case "Connect_Response" -> " dst_circuit=11 src_asb=22 dst_asb=21 segment_size=4 max_slots=2";
                default -> " dst_circuit=1" + (3 - end) + " dst_asb=2" + (3 - end);
            };
            Bytes message = compose(
                    (kind + " source_node=02:00:00:00:00:0" + end + ids + " " + String.join(" ", words)).strip());
            long to = route.length > 1 ? LastportMessage.groupAddress(Integer.parseInt(route[1])) : base + 3 - end;
            frames.add(Carrier.ETHERNET.wrap(LASTPORT, Address.mac(base + end), Address.mac(to), message, time));
        }
        return Analyses.of(frames, DecodeAs.standard());
    }
}
