package dev.bowfin.app.ui.workspace;

import java.util.concurrent.Executor;

/** Where work runs. The window passes a pool that grows as needed and {@code Platform::runLater}. */
public record Threads(Executor worker, Executor ui) {
    /** Everything at once on the calling thread. */
    public static final Threads DIRECT = new Threads(Runnable::run, Runnable::run);
}
