package dev.bowfin.app.ui.widget;

import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import javafx.application.Platform;
import javafx.scene.control.Dialog;
import javafx.stage.Stage;
import javafx.stage.WindowEvent;

/** Works round JavaFX on GTK, where a new window may fall back to GTK's default of 200 pixels as it is framed. */
public final class WindowSize {
    private static final double COLLAPSED = 210;
    private static final long SETTLING_NANOS = TimeUnit.SECONDS.toNanos(3);

    private WindowSize() {}

    /** Gives a window back the size of its content if it collapses just after it is shown. */
    public static void hold(Stage stage) {
        stage.addEventHandler(WindowEvent.WINDOW_SHOWN, event -> {
            long shown = System.nanoTime();
            BooleanSupplier collapsed = () -> stage.getWidth() <= Math.max(COLLAPSED, stage.getMinWidth() + 2);
            stage.widthProperty().addListener((property, old, width) -> {
                if (collapsed.getAsBoolean() && System.nanoTime() - shown < SETTLING_NANOS) {
                    Platform.runLater(stage::sizeToScene);
                }
            });
        });
    }

    static void hold(Dialog<?> dialog) {
        hold((Stage) dialog.getDialogPane().getScene().getWindow());
    }
}
