package dev.bowfin.app.diagram;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.stacks.analysis.Conversation;
import dev.bowfin.stacks.observe.End;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gives each address a lifeline, so that every receiver of a multicast and every path of a stripe has its own. */
final class Lifelines {
    /** Further ends share the last lifeline. */
    static final int MOST = 12;

    static final String OTHERS = "Other ends";

    private final Map<Object, Integer> numbers = new HashMap<>();
    private final List<Entry> entries = new ArrayList<>();
    private boolean overflowed;

    /** The lifeline of one end of a frame, which is in no conversation if that is null. */
    int of(Packet packet, boolean source, @Nullable Conversation conversation, End end) {
        Address address = (source ? packet.source() : packet.destination()).get();
        Object key = address;
        if (address.kind() == Address.Kind.NONE
                || packet.source().get().equals(packet.destination().get())) {
            key = conversation != null ? conversation.name(end) : source ? "Sender" : "Receiver";
        }
        Integer number = numbers.get(key);
        if (number == null) {
            if (entries.size() == MOST) {
                overflowed = true;
                return MOST - 1;
            }
            number = entries.size();
            numbers.put(key, number);
            entries.add(new Entry(key));
        }
        if (conversation != null) {
            entries.get(number).call(conversation.name(end));
        }
        return number;
    }

    /** A lifeline takes its conversations' name for it where that is the only one, and no other lifeline has it. */
    List<Lifeline> finish() {
        List<Lifeline> all = new ArrayList<>();
        for (Entry entry : entries) {
            String key = Text.printable(entry.key.toString());
            boolean shared = entries.stream().anyMatch(other -> other != entry && other.name.equals(entry.name));
            String name = entry.name.isEmpty() || entry.several || shared ? key : Text.printable(entry.name);
            boolean group = entry.key instanceof Address address && address.isMulticast();
            all.add(new Lifeline(key, group ? key + " (group)" : name));
        }
        if (overflowed) {
            all.set(MOST - 1, new Lifeline(OTHERS, OTHERS));
        }
        return List.copyOf(all);
    }

    private static final class Entry {
        private final Object key;
        private String name = "";
        private boolean several;

        Entry(Object key) {
            this.key = key;
        }

        void call(String given) {
            several |= !name.isEmpty() && !name.equals(given);
            name = given;
        }
    }
}
