package dev.bowfin.stacks.xtp.internal;

import dev.bowfin.dissectors.xtp.internal.XtpTraffic;

/** A stream's rate in bytes a second and its burst in bytes. A rate of 0 halts it; else a burst of 0 frees it (4.5). */
public record Rate(long rate, long burst) {
    public static final long HIGHEST = 0xFFFFFFFFL;
    public static final Rate FREE = new Rate(HIGHEST, 0);

    private static final long SECOND = 1_000_000_000L;

    /** What a specifier's sender accepts. */
    public static Rate in(XtpTraffic traffic) {
        return traffic.format() == XtpTraffic.RATES ? new Rate(traffic.inrate(), traffic.inburst()) : FREE;
    }

    /** What a specifier's sender proposes to send. */
    public static Rate out(XtpTraffic traffic) {
        return traffic.format() == XtpTraffic.RATES ? new Rate(traffic.outrate(), traffic.outburst()) : FREE;
    }

    public boolean halted() {
        return rate == 0;
    }

    public boolean free() {
        return rate != 0 && burst == 0;
    }

    /** The fastest traffic that keeps to both. */
    public Rate and(Rate other) {
        if (free() || other.free()) {
            return free() ? other : this;
        }
        return new Rate(Math.min(rate, other.rate), Math.min(burst, other.burst));
    }

    /** RTIMER's period in nanoseconds, rounded up so that the rate is never exceeded. */
    public long period() {
        return (burst * SECOND + rate - 1) / rate;
    }

    @Override
    public String toString() {
        return halted() ? "halted" : free() ? "no limit" : rate + " bytes/s in bursts of " + burst;
    }
}
