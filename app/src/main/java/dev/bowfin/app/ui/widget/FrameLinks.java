package dev.bowfin.app.ui.widget;

import java.util.List;
import java.util.function.IntConsumer;
import javafx.scene.Node;
import javafx.scene.control.Hyperlink;
import javafx.scene.layout.FlowPane;

/** Frame numbers that can be clicked. */
public final class FrameLinks {
    private FrameLinks() {}

    public static Node of(String lead, List<Integer> frames, IntConsumer go) {
        FlowPane links = Widgets.styled(new FlowPane(Widgets.muted(lead)), "frame-links");
        for (int frame : frames) {
            Hyperlink link = new Hyperlink(String.valueOf(frame));
            link.setOnAction(event -> go.accept(frame));
            links.getChildren().add(Widgets.named(link, "Go to frame " + frame));
        }
        return links;
    }
}
