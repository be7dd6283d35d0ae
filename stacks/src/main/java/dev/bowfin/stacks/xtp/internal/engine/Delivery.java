package dev.bowfin.stacks.xtp.internal.engine;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.xtp.internal.XtpServices;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The user's side of an incoming stream: reports it in runs between marks. */
final class Delivery {
    /** The longest run whose bytes go into its signal. */
    private static final int SHOWN = 1024;

    private final Consumer<Signal> signals;
    private @Nullable Relay relay;
    private @Nullable Bytes shown;
    private @Nullable Long tag;
    private long run;
    private long lost;
    private boolean ended;

    Delivery(Consumer<Signal> signals) {
        this.signals = signals;
    }

    /** Is also given each piece of the stream, with the tag of the run that it belongs to. */
    interface Relay {
        void take(Bytes data, @Nullable Long tag, boolean endsMessage);
    }

    void relay(@Nullable Relay relay) {
        this.relay = relay;
    }

    void tag(long value) {
        report(false);
        tag = value;
    }

    void data(Bytes data, boolean endsMessage) {
        if (run + data.length() <= SHOWN) {
            shown = (shown == null ? Bytes.zeros(SHOWN) : shown).put((int) run, data);
        }
        run += data.length();
        if (relay != null) {
            relay.take(data, tag, endsMessage);
        }
        if (endsMessage) {
            report(true);
        }
    }

    /** Without error control, so many positions will never come. */
    void lose(long count) {
        if (run > 0 || tag != null) {
            report(false);
        }
        lost += count;
    }

    /** Signals what has been delivered since the last signal. */
    void report(boolean endsMessage) {
        if (run == 0 && lost == 0 && tag == null && !endsMessage) {
            return;
        }
        Signal signal = XtpServices.RECEIVED.with("bytes", run);
        signal = shown != null && run > 0 && run <= SHOWN
                ? signal.with("data", shown.slice(0, (int) run).copy())
                : signal;
        signal = tag != null ? signal.with("btag", tag) : signal;
        signal = endsMessage ? signal.with("eom", true) : signal;
        signals.accept(lost > 0 ? signal.with("lost", lost) : signal);
        run = 0;
        lost = 0;
        tag = null;
    }

    /** Ends the stream, and returns whether it was still open. */
    boolean end() {
        if (ended) {
            return false;
        }
        ended = true;
        report(false);
        return true;
    }
}
