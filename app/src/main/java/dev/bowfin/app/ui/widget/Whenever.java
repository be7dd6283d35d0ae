package dev.bowfin.app.ui.widget;

import java.util.concurrent.atomic.AtomicBoolean;
import javafx.application.Platform;
import javafx.beans.value.ObservableValue;

/** Keeps a view up to date, and spares it the work while it is out of sight. */
public final class Whenever {
    private Whenever() {}

    /** Runs an update now and at each change of the values; changes while hidden are made up for on showing. */
    public static void showing(ObservableValue<Boolean> showing, Runnable update, ObservableValue<?>... values) {
        AtomicBoolean stale = new AtomicBoolean(true);
        Runnable catchUp = () -> {
            if (showing.getValue() && stale.getAndSet(false)) {
                update.run();
            }
        };
        showing.addListener((property, old, shown) -> catchUp.run());
        for (ObservableValue<?> value : values) {
            value.addListener((property, old, now) -> {
                stale.set(true);
                catchUp.run();
            });
        }
        catchUp.run();
    }

    /** The same, but once after a burst of changes has ended. */
    public static void showingLater(ObservableValue<Boolean> showing, Runnable update, ObservableValue<?>... values) {
        AtomicBoolean queued = new AtomicBoolean();
        Runnable later = () -> {
            if (!queued.getAndSet(true)) {
                Platform.runLater(() -> {
                    queued.set(false);
                    update.run();
                });
            }
        };
        showing(showing, later, values);
    }
}
