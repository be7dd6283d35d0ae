package dev.bowfin.app.ui.capture;

import dev.bowfin.app.ui.live.LiveSource.Phase;
import dev.bowfin.app.ui.live.Ticker;
import dev.bowfin.app.ui.shell.Action;
import dev.bowfin.app.ui.shell.Feature;
import dev.bowfin.app.ui.shell.Place;
import dev.bowfin.app.ui.shell.Shell;
import dev.bowfin.app.ui.widget.Tips;
import dev.bowfin.app.ui.widget.Widgets;
import javafx.beans.binding.BooleanBinding;
import javafx.css.PseudoClass;
import javafx.scene.control.Label;
import javafx.scene.layout.Region;
import org.kordamp.ikonli.feather.Feather;

/** Registers the Capture menu, its buttons, and the counts in the status bar. */
public final class CaptureFeature implements Feature {
    @Override
    public void install(Shell shell) {
        shell.theme().addStylesheet(CaptureFeature.class, "capture.css");
        CaptureViewModel model = new CaptureViewModel(shell.workspace());
        shell.onClose(model.live::shutDown);
        Ticker.during(model.live, model::refresh);
        BooleanBinding idle = model.live.is(Phase.IDLE);
        Runnable ask = () -> new CaptureForm(shell, model.options).ask().ifPresent(model::start);

        shell.add(Action.of("Capture…", ask)
                .icon(Feather.ACTIVITY)
                .shortcut("Shortcut+K")
                .in(Place.CAPTURE, 10)
                .in(Place.TOOL_BAR, 20)
                .in(Place.START_PAGE, 20));
        // One key both starts and stops, as in Wireshark.
        shell.add(Action.of("Start or Stop", () -> {
                    if (!idle.get()) {
                        model.stop();
                    } else if (model.repeatable()) {
                        model.restart();
                    } else {
                        ask.run();
                    }
                })
                .icon(Feather.PLAY)
                .shortcut("Shortcut+E")
                .in(Place.CAPTURE, 20));
        shell.add(Action.of("Stop Capture", model::stop)
                .icon(Feather.STOP_CIRCLE)
                .enabledWhen(idle.not())
                .in(Place.CAPTURE, 20)
                .in(Place.TOOL_BAR, 20));
        shell.add(Action.of("Restart Capture", model::restart)
                .icon(Feather.REPEAT)
                .shortcut("Shortcut+Shift+K")
                .enabledWhen(model.live.is(Phase.RUNNING))
                .in(Place.CAPTURE, 20)
                .in(Place.TOOL_BAR, 20));

        Region lamp = Widgets.styled(new Region(), "lamp");
        lamp.disableProperty().bind(model.live.is(Phase.RUNNING).not());
        Label status = new Label("", lamp);
        status.setId("capture-status");
        status.setMnemonicParsing(false);
        status.textProperty().bind(model.status);
        model.dropping.addListener((property, old, dropping) -> {
            status.pseudoClassStateChanged(PseudoClass.getPseudoClass("dropping"), dropping);
            Tips.give(
                    status,
                    dropping ? "Frames came faster than they could be written. Narrow the capture filter." : "");
        });
        shell.addStatus(Widgets.shownWhen(status, model.status.isNotEmpty()));
    }
}
