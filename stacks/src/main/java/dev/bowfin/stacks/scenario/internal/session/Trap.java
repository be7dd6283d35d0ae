package dev.bowfin.stacks.scenario.internal.session;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.stacks.scenario.internal.steps.Statement;
import dev.bowfin.stacks.scenario.internal.text.Variables;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;

/** A fault that waits for its frames. The endpoint's thread tests it, and any other reads how it has fared. */
public final class Trap implements Predicate<Packet> {
    final Statement.Strike strike;
    final int count;
    final Duration delay;

    private final Predicate<Packet> matcher;
    private final AtomicInteger strikes = new AtomicInteger();
    private volatile boolean disarmed;

    Trap(Statement.Strike strike, Predicate<Packet> matcher) {
        this.strike = strike;
        this.matcher = matcher;
        this.count = (int) Math.max(0, Math.min(Integer.MAX_VALUE, strike.frames(Variables.NONE)));
        this.delay = Duration.ofNanos(Variables.NONE.time(strike.delay()));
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

    public int strikes() {
        return strikes.get();
    }

    public boolean spent() {
        return disarmed || strikes() >= count;
    }

    public void disarm() {
        disarmed = true;
    }

    /** Its statement. */
    @Override
    public String toString() {
        return strike.toString();
    }
}
