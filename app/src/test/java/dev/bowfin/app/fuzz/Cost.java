package dev.bowfin.app.fuzz;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;

/** What one input costs its thread. All that is allocated counts, however soon it is garbage. */
record Cost(long cpuMillis, long mebibytes) {
    static final int MAX_MEBIBYTES = 256;
    private static final int MAX_MILLIS = 2000;

    static Cost of(Target target, byte[] input) {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long time = threads.getCurrentThreadCpuTime();
        long bytes = threads.getCurrentThreadAllocatedBytes();
        target.run(input);
        return new Cost(
                (threads.getCurrentThreadCpuTime() - time) / 1_000_000,
                (threads.getCurrentThreadAllocatedBytes() - bytes) >> 20);
    }

    boolean excessive() {
        return cpuMillis > MAX_MILLIS || mebibytes > MAX_MEBIBYTES;
    }
}
