package dev.bowfin.dissectors.packet;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.field.internal.Literals;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Binding.Selector;
import dev.bowfin.dissectors.trace.LinkType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Which protocol each carrier's number announces, and the user's preferences. Immutable. */
public final class DecodeAs {
    private static final int KEYS = 1 << 20;
    private static final List<String> SELECTORS =
            List.of("udp.port", "ethertype", "atm.vci", "user_dlt", "ip.proto", "mpls.label");

    private final Catalog catalog;
    private final @Nullable Protocol[][] tables;
    private final Map<String, String> choices;
    private final BitSet chosen;
    private final boolean anyChosen;

    private DecodeAs(Catalog catalog, @Nullable Protocol[][] tables, Map<String, String> choices, BitSet chosen) {
        this.catalog = catalog;
        this.tables = tables;
        this.choices = choices;
        this.chosen = chosen;
        this.anyChosen = !chosen.isEmpty();
    }

    /** The protocols' own bindings and default preferences. */
    public static DecodeAs standard() {
        return Standard.RULES;
    }

    /** The names that may stand before the {@code ==} of a rule. */
    public static List<String> selectors() {
        return SELECTORS;
    }

    /** The start of a rule for a number, such as {@code udp.port==40001}; empty if no rule can name it. */
    public static Optional<String> condition(Selector selector, int key) {
        if (selector == Selector.LINK_TYPE && (key < LinkType.USER0 || key > LinkType.USER15)) {
            return Optional.empty();
        }
        String number = selector == Selector.ETHER_TYPE ? Text.hex(key, 4) : Integer.toString(key);
        return SELECTORS.stream()
                .filter(name -> selector(name) == selector)
                .findFirst()
                .map(name -> name + "==" + number);
    }

    public Catalog catalog() {
        return catalog;
    }

    /**
     * Adds a rule as {@code -d} takes it: {@code udp.port==40001,sscop}. The number may be a range, {@code 5-9}, or a
     * first number and a count, {@code 5:5}.
     *
     * @throws Problem if the rule cannot be read
     */
    public DecodeAs with(String rule) {
        Matcher parts = Pattern.compile("\\s*([\\w.]+)\\s*==?\\s*(\\w+)(?:\\s*([-:])\\s*(\\w+))?\\s*,\\s*(\\S+)\\s*")
                .matcher(rule);
        if (!parts.matches()) {
            throw new Problem(
                    "\"" + Text.printable(rule) + "\" is not a Decode As rule", "Write it like udp.port==40001,sscop");
        }
        Selector selector = selector(parts.group(1));
        int first = key(selector, parts.group(2));
        int last = first;
        if (":".equals(parts.group(3))) {
            long count = Literals.integer(parts.group(4)).orElse(0);
            if (count < 1 || count > KEYS) {
                throw new Problem(
                        "Decode As cannot count \"" + parts.group(4) + "\"", "Give a number from 1 to " + KEYS);
            }
            last = key(selector, Long.toString(first + count - 1));
        } else if (parts.group(3) != null) {
            last = key(selector, parts.group(4));
        }
        return with(selector, Math.min(first, last), Math.max(first, last), catalog.protocol(parts.group(5)));
    }

    public DecodeAs with(Binding binding, Protocol protocol) {
        return with(binding.selector(), binding.key(), binding.key(), protocol);
    }

    /** Every preference of every protocol. */
    public List<Preference> preferences() {
        List<Preference> all = new ArrayList<>();
        for (Protocol protocol : catalog.protocols()) {
            all.addAll(protocol.preferences());
        }
        return all;
    }

    /** @throws Problem if there is no such preference or choice */
    public DecodeAs prefer(String name, String choice) {
        List<Preference> all = preferences();
        Preference preference = all.stream()
                .filter(each -> each.name().equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(() -> new Problem(
                        "There is no preference \"" + Text.printable(name) + "\"",
                        Text.suggestion(name, all.stream().map(Preference::name).toList())));
        for (String known : preference.choices()) {
            // tshark writes "Q.2931" where the filter name is q2931.
            if (known.replace(".", "").equalsIgnoreCase(choice.strip().replace(".", ""))) {
                Map<String, String> more = new HashMap<>(choices);
                more.put(preference.name(), known);
                return new DecodeAs(catalog, tables, more, chosen);
            }
        }
        throw new Problem(
                "\"" + Text.printable(choice) + "\" is not a choice for " + preference.name(),
                "Use one of " + String.join(", ", preference.choices()));
    }

    public String choice(Preference preference) {
        String chosen = choices.isEmpty() ? null : choices.get(preference.name());
        return chosen != null ? chosen : preference.choices().get(0);
    }

    /** The protocol that a number announces; null if none. */
    public @Nullable Protocol protocol(Selector selector, int key) {
        @Nullable Protocol[] table = tables[selector.ordinal()];
        return key >= 0 && key < table.length ? table[key] : null;
    }

    /** Whether a rule of the user's, and not a protocol's own binding, says what a number announces. */
    public boolean isChosen(Selector selector, int key) {
        return anyChosen && key >= 0 && key < KEYS && chosen.get(selector.ordinal() * KEYS + key);
    }

    private DecodeAs with(Selector selector, int first, int last, Protocol protocol) {
        @Nullable Protocol[][] copy = tables.clone();
        @Nullable Protocol[] table = copy[selector.ordinal()];
        table = Arrays.copyOf(table, Math.max(table.length, last + 1));
        Arrays.fill(table, first, last + 1, protocol);
        copy[selector.ordinal()] = table;
        BitSet more = (BitSet) chosen.clone();
        more.set(selector.ordinal() * KEYS + first, selector.ordinal() * KEYS + last + 1);
        return new DecodeAs(catalog, copy, choices, more);
    }

    private static Selector selector(String name) {
        return switch (name.toLowerCase(Locale.ROOT)) {
            case "udp.port" -> Selector.UDP_PORT;
            case "ethertype" -> Selector.ETHER_TYPE;
            case "atm.vci" -> Selector.ATM_VCI;
            case "user_dlt" -> Selector.LINK_TYPE;
            case "ip.proto" -> Selector.IP_PROTOCOL;
            case "mpls.label" -> Selector.MPLS_LABEL;
            default -> throw new Problem("Decode As cannot go by \"" + name + "\"", Text.suggestion(name, SELECTORS));
        };
    }

    private static int key(Selector selector, String text) {
        long key = Literals.integer(text).orElse(-1);
        if (selector == Selector.LINK_TYPE) {
            long linkType = key >= 0 && key <= LinkType.USER15 - LinkType.USER0 ? key + LinkType.USER0 : key;
            if (linkType < LinkType.USER0 || linkType > LinkType.USER15) {
                throw new Problem(text + " is not a user link type", "Use 147 to 162, or 0 to 15 for the same");
            }
            return (int) linkType;
        }
        int limit = selector == Selector.IP_PROTOCOL ? 256 : selector == Selector.MPLS_LABEL ? KEYS : 1 << 16;
        if (key < 0 || key >= limit) {
            throw new Problem("Decode As cannot use \"" + text + "\"", "Give a number from 0 to " + (limit - 1));
        }
        return (int) key;
    }

    private static final class Standard {
        static final DecodeAs RULES = load();

        private static DecodeAs load() {
            @Nullable Protocol[][] tables = new Protocol[Selector.values().length][0];
            for (Protocol protocol : Catalog.standard().protocols()) {
                for (Binding binding : protocol.bindings()) {
                    int table = binding.selector().ordinal();
                    if (tables[table].length <= binding.key()) {
                        tables[table] = Arrays.copyOf(tables[table], binding.key() + 1);
                    }
                    tables[table][binding.key()] = protocol;
                }
            }
            return new DecodeAs(Catalog.standard(), tables, Map.of(), new BitSet());
        }
    }
}
