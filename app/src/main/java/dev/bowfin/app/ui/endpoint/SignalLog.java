package dev.bowfin.app.ui.endpoint;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.engine.Signal;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import javafx.collections.FXCollections;
import javafx.collections.ObservableList;

/** The latest requests and signals. Any thread may add to it; a flood costs no more than the lines that are kept. */
final class SignalLog {
    static final int MOST = 2_000;

    final ObservableList<Line> lines = FXCollections.observableArrayList();
    private final Deque<Line> pending = new ArrayDeque<>();
    private final long started = System.nanoTime();

    enum Kind {
        REQUEST,
        SIGNAL,
        SUCCESS,
        FAILURE
    }

    /** @param time nanoseconds since the start */
    record Line(long time, Kind kind, String text) {
        String seconds() {
            return Text.seconds(new StringBuilder(), time, 3).toString();
        }

        @Override
        public String toString() {
            return seconds() + "  " + text;
        }
    }

    synchronized void add(Kind kind, String text) {
        if (pending.size() == MOST) {
            pending.remove();
        }
        pending.add(new Line(System.nanoTime() - started, kind, text));
    }

    void add(Signal signal) {
        Kind kind = switch (signal.kind()) {
            case FAILED -> Kind.FAILURE;
            case CONNECTED, SENT, CLOSED -> Kind.SUCCESS;
            case RECEIVED, OTHER -> Kind.SIGNAL;
        };
        add(kind, signal.toString());
    }

    /** Moves what has been added into the list, on the UI thread. */
    void drain() {
        List<Line> fresh;
        synchronized (this) {
            fresh = List.copyOf(pending);
            pending.clear();
        }
        if (!fresh.isEmpty()) {
            lines.remove(0, Math.max(0, lines.size() + fresh.size() - MOST));
            lines.addAll(fresh);
        }
    }
}
