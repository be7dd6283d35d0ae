package dev.bowfin.app.ui.endpoint;

import dev.bowfin.app.ui.widget.Fields;
import dev.bowfin.app.ui.workspace.Messages;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.filter.Filter;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.stacks.engine.Parameter;
import dev.bowfin.stacks.sim.Fault;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;

/** A fault that waits for its frames. The endpoint's thread tests it, and the window reads how it has fared. */
final class Trap implements Predicate<Packet> {
    final Fault fault;
    final int count;
    final Duration delay;
    final String filter;
    private final Predicate<Packet> matcher;
    private final AtomicInteger strikes = new AtomicInteger();
    private volatile boolean disarmed;

    /** @throws Problem if the filter, the count or the delay has a mistake */
    Trap(Fault fault, String filter, String count, String delay) {
        this.fault = fault;
        this.filter = filter.strip();
        this.count =
                Parameter.number("Frames", 1, 1, 1_000_000, "").parse(count).intValue();
        this.delay = fault == Fault.DELAY
                ? Duration.ofNanos(
                        Parameter.duration("Delay", Duration.ofMillis(1), "").parse(delay))
                : Duration.ZERO;
        matcher = Filter.compile(filter, Catalog.standard()).matcher();
    }

    @Override
    public boolean test(Packet packet) {
        try {
            if (disarmed || !matcher.test(packet)) {
                return false;
            }
        } catch (Problem runawayPattern) {
            disarmed = true;
            return false;
        }
        strikes.incrementAndGet();
        return true;
    }

    int strikes() {
        return strikes.get();
    }

    boolean spent() {
        return disarmed || strikes() >= count;
    }

    void disarm() {
        disarmed = true;
    }

    @Override
    public String toString() {
        return Fields.title(fault.name())
                + (count == 1 ? " the next frame" : " the next " + Messages.frames(count))
                + (delay.isZero() ? "" : " by " + Text.duration(delay.toNanos()))
                + (filter.isEmpty() ? "" : " where " + filter);
    }
}
