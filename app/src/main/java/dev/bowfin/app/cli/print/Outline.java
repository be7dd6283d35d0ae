package dev.bowfin.app.cli.print;

import dev.bowfin.dissectors.field.FieldNode;
import dev.bowfin.dissectors.field.FieldTree;
import dev.bowfin.dissectors.packet.Packet;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Which nodes of a tree JSON and PDML open: all, if neither set has a name.
 *
 * @param opened those of {@code -j}
 * @param openedWhole those of {@code -J}, with all that is under them
 */
public record Outline(Set<String> opened, Set<String> openedWhole) {
    /** As in tshark, fields that the tree hides are there too. They come last in their layer. */
    List<PrintedField> layers(Packet packet) {
        FieldTree tree = packet.tree();
        int header = packet.frame().pseudoHeaderLength();
        boolean all = opened.isEmpty() && openedWhole.isEmpty();
        List<PrintedField> layers = new ArrayList<>();
        Set<FieldNode> shown = new HashSet<>();
        for (FieldNode node : tree.nodes()) {
            if (layers.size() < tree.roots().size()
                    && tree.roots().get(layers.size()).equals(node)) {
                layers.add(field(node, header, all, false));
            } else if (!shown.contains(node)) {
                PrintedField layer = layers.get(layers.size() - 1);
                layer.children().add(field(node, header, all || openedWhole.contains(layer.name()), true));
            }
            shown.addAll(node.children());
        }
        return layers;
    }

    private PrintedField field(FieldNode node, int header, boolean inWhole, boolean hidden) {
        boolean whole = inWhole || openedWhole.contains(node.field().name());
        List<PrintedField> children = new ArrayList<>();
        for (FieldNode child : node.children()) {
            children.add(field(child, header, whole, false));
        }
        return new PrintedField(
                node,
                node.source() == 0 ? header : 0,
                hidden,
                whole || opened.contains(node.field().name()),
                children);
    }
}
