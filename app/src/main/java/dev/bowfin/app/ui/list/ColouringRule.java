package dev.bowfin.app.ui.list;

import dev.bowfin.app.ui.settings.Settings;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.Stacks;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Gives a colour to the frames that match a filter. The first rule that matches wins. */
record ColouringRule(boolean enabled, String name, Tint tint, String filter) {
    private static final String KEY = "list.colouring";
    private static final List<Tint> FOR_PROTOCOLS = List.of(Tint.BLUE, Tint.GREEN, Tint.PURPLE, Tint.TEAL, Tint.PINK);

    static List<ColouringRule> usual() {
        List<ColouringRule> rules = new ArrayList<>(List.of(
                new ColouringRule(true, "Malformed", Tint.RED, "_ws.malformed"),
                new ColouringRule(true, "Error", Tint.RED, "finding.severity == \"error\""),
                new ColouringRule(true, "Warning", Tint.ORANGE, "finding.severity == \"warning\""),
                new ColouringRule(true, "Note", Tint.YELLOW, "finding.severity == \"note\"")));
        List<Stack> stacks = Stacks.all();
        for (int i = 0; i < stacks.size(); i++) {
            Protocol protocol = stacks.get(i).protocol();
            rules.add(new ColouringRule(
                    true, protocol.label(), FOR_PROTOCOLS.get(i % FOR_PROTOCOLS.size()), protocol.name()));
        }
        return rules;
    }

    static List<ColouringRule> load(Settings settings) {
        return settings.list(KEY, usual().stream().map(ColouringRule::stored).toList()).stream()
                .map(line -> line.split("\t", 4))
                .filter(parts -> parts.length == 4)
                .map(parts -> new ColouringRule(parts[0].equals("on"), parts[1], tint(parts[2]), parts[3]))
                .toList();
    }

    static void store(Settings settings, List<ColouringRule> rules) {
        settings.putList(KEY, rules.stream().map(ColouringRule::stored).toList());
    }

    private String stored() {
        return String.join("\t", enabled ? "on" : "off", name.replace('\t', ' '), tint.name(), filter);
    }

    private static Tint tint(String name) {
        return Stream.of(Tint.values())
                .filter(each -> each.name().equals(name))
                .findFirst()
                .orElse(Tint.NONE);
    }
}
