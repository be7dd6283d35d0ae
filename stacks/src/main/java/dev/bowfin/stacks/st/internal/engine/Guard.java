package dev.bowfin.stacks.st.internal.engine;

import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.st.internal.LoggedError;

/** The timer that guards an operation until it is answered (10.1). */
final class Guard {
    private final Device device;
    private final ErrorLog log;
    private long deadline = Engine.NEVER;
    private long interval;
    private int retries;

    Guard(Device device, ErrorLog log) {
        this.device = device;
        this.log = log;
    }

    void start() {
        start(device.opTimeout);
    }

    /** A wait shorter than Op_timeout doubles until it gets there; only from then on do retries count. */
    void start(long wait) {
        interval = wait;
        retries = 0;
        postpone();
    }

    /** Waits as long as all retries would have taken, and leaves one. */
    void suspend() {
        retries = Math.max(0, device.maxRetry - 1);
        deadline = device.now + Math.max(1, device.maxRetry) * device.opTimeout;
    }

    void postpone() {
        deadline = device.now + interval;
    }

    void stop() {
        deadline = Engine.NEVER;
    }

    boolean running() {
        return deadline != Engine.NEVER;
    }

    boolean due() {
        return deadline <= device.now;
    }

    long deadline() {
        return deadline;
    }

    /** Takes an expiry. Returns false, and stops, once Max_Retry is used up. */
    boolean retry() {
        if (interval >= device.opTimeout) {
            log.add(LoggedError.OP_TIMEOUT);
            if (retries++ >= device.maxRetry) {
                log.add(LoggedError.MAX_RETRY);
                stop();
                return false;
            }
        }
        interval = Math.min(2 * interval, device.opTimeout);
        postpone();
        return true;
    }
}
