package dev.bowfin.app.ui.endpoint;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.engine.Signal;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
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

    /**
     * @param time nanoseconds since the start
     * @param data all of what its signal brought, of which the text shows only the start
     */
    record Line(long time, Kind kind, String text, Optional<Bytes> data) {
        String seconds() {
            return Text.seconds(new StringBuilder(), time, 3).toString();
        }

        @Override
        public String toString() {
            return seconds() + "  " + text;
        }
    }

    void add(Kind kind, String text) {
        add(kind, text, Optional.empty());
    }

    private synchronized void add(Kind kind, String text, Optional<Bytes> data) {
        if (pending.size() == MOST) {
            pending.remove();
        }
        pending.add(new Line(System.nanoTime() - started, kind, text, data));
    }

    void add(Signal signal) {
        Kind kind = switch (signal.kind()) {
            case FAILED -> Kind.FAILURE;
            case CONNECTED, SENT, CLOSED -> Kind.SUCCESS;
            case RECEIVED, OTHER -> Kind.SIGNAL;
        };
        add(kind, signal.toString(), signal.data().values().stream().findFirst());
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
