package dev.bowfin.app.ui.outline;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javafx.scene.control.TreeItem;

/** A line in the tree. It has children only while it is open, and keeps those that an update leaves in place. */
final class Branch extends TreeItem<Line> {
    /** What the user has opened or closed, by path. It outlasts a filter that takes a line away for a while. */
    private final Map<String, Boolean> choices;

    private final String path;

    /** The root. */
    Branch() {
        choices = new HashMap<>();
        path = "";
        setExpanded(true);
    }

    private Branch(Branch parent, Line line) {
        super(line);
        choices = parent.choices;
        path = parent.path + (line instanceof Lines.Group ? "+" : "/") + line.key();
        setExpanded(choices.getOrDefault(path, line.startsOpen()));
        fill();
        expandedProperty().addListener((property, old, open) -> {
            choices.put(path, open);
            fill();
        });
    }

    void forgetChoices() {
        choices.clear();
    }

    @Override
    public boolean isLeaf() {
        return getValue() != null && getValue().isLeaf();
    }

    void update(List<Line> lines) {
        Map<Long, Branch> old = new HashMap<>();
        getChildren().forEach(child -> old.put(child.getValue().key(), (Branch) child));
        List<TreeItem<Line>> fresh = new ArrayList<>();
        for (Line line : Lines.grouped(lines, 0)) {
            Branch kept = old.get(line.key());
            if (kept == null || kept.getValue().getClass() != line.getClass()) {
                fresh.add(new Branch(this, line));
            } else {
                kept.setValue(line);
                kept.fill();
                fresh.add(kept);
            }
        }
        int size = getChildren().size();
        if (size > fresh.size() || !getChildren().equals(fresh.subList(0, size))) {
            getChildren().setAll(fresh);
        } else if (size < fresh.size()) {
            getChildren().addAll(fresh.subList(size, fresh.size()));
        }
    }

    /** The deepest line in sight on the way to the one that these keys name, outermost first. */
    Branch towards(List<Long> path) {
        if (path.isEmpty() || !isExpanded()) {
            return this;
        }
        for (TreeItem<Line> child : getChildren()) {
            if (child.getValue() instanceof Lines.Group group) {
                if (group.covers(path.get(0))) {
                    return ((Branch) child).towards(path);
                }
            } else if (child.getValue().key() == path.get(0)) {
                return ((Branch) child).towards(path.subList(1, path.size()));
            }
        }
        return this;
    }

    private void fill() {
        if (isExpanded()) {
            update(getValue().children());
        }
    }
}
