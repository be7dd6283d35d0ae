package dev.bowfin.stacks.lastport.internal.engine;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.NODE_INCARNATION;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Addresses;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.dissectors.lastport.internal.MessageKind;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.lastport.internal.LastportServices;
import dev.bowfin.stacks.lastport.internal.Offer;
import dev.bowfin.stacks.lastport.internal.Rules;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The nodes and services that an engine has heard of. When it is full, the node longest unheard makes room. */
final class Directory {
    private static final int MAX_NODES = 256;
    private static final int MAX_OFFERS = 32;
    private static final int MAX_ROUTES = 8;

    private final Map<Long, Entry> entries = new LinkedHashMap<>();

    /** One incarnation of a node. */
    record Entry(long id, String name, int incarnation, List<Route> routes, List<Offer> offers) {
        Signal signal(SignalType type) {
            return type.with("node", name).with("id", Rules.nodeId(id)).with("incarnation", (long) incarnation);
        }
    }

    /** Notes the sender of an Advertisement or Solicit Response, and tells the user what an Advertisement adds. */
    Entry learn(Node node) {
        LastportMessage message = node.message;
        Entry entry = entries.remove(message.sourceNode());
        boolean news = false;
        if (entry == null || entry.incarnation != message.get(NODE_INCARNATION)) {
            entry = new Entry(
                    message.sourceNode(),
                    message.nodeName(),
                    message.get(NODE_INCARNATION),
                    new ArrayList<>(),
                    new ArrayList<>());
            news = true;
        }
        if (entries.size() == MAX_NODES) {
            entries.remove(entries.keySet().iterator().next());
        }
        entries.put(entry.id, entry);
        addNewest(entry.routes, node.arrival, MAX_ROUTES);
        Offer offer = Offer.of(message);
        if (offer.serviceClass() != 0) {
            news |= !entry.offers.contains(offer);
            entry.offers.removeIf(old ->
                    old.serviceClass() == offer.serviceClass() && old.name().equals(offer.name()));
            addNewest(entry.offers, offer, MAX_OFFERS);
        }
        if (news && message.kind() == MessageKind.ADVERTISEMENT) {
            Signal signal = entry.signal(LastportServices.LISTED);
            node.signal(offer.serviceClass() == 0 ? signal : offer.addTo(signal));
        }
        return entry;
    }

    /** @throws Problem if no node has this name or id */
    Entry find(String nameOrId) {
        long id = Addresses.parseMac(nameOrId).orElse(-1);
        return entries.values().stream()
                .filter(entry -> entry.id == id || entry.name.equalsIgnoreCase(nameOrId))
                .findFirst()
                .orElseThrow(() -> new Problem(
                        "No node \"" + Text.printable(nameOrId) + "\" has been heard of",
                        "Use solicit first, and directory to list what it found"));
    }

    void list(Node node) {
        for (Entry entry : entries.values()) {
            Signal signal = entry.signal(LastportServices.LISTED);
            if (entry.offers.isEmpty()) {
                node.signal(signal);
            }
            entry.offers.forEach(offer -> node.signal(offer.addTo(signal)));
        }
    }

    void inspect(Engine.Inspector out) {
        if (!entries.isEmpty()) {
            out.section("Directory");
        }
        for (Entry entry : entries.values()) {
            out.value(
                    Text.printable(entry.name),
                    Rules.nodeId(entry.id)
                            + entry.offers.stream()
                                    .map(offer -> ", " + Text.printable(offer.name()) + " rated " + offer.rating())
                                    .collect(Collectors.joining()));
        }
    }

    private static <T> void addNewest(List<T> list, T item, int limit) {
        list.remove(item);
        if (list.size() == limit) {
            list.remove(0);
        }
        list.add(item);
    }
}
