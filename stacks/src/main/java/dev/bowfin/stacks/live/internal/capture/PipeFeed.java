package dev.bowfin.stacks.live.internal.capture;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.FrameReader;
import dev.bowfin.dissectors.trace.TraceFile;
import dev.bowfin.dissectors.trace.TraceWriter;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** The frames of a trace that another program is writing. */
final class PipeFeed implements Feed {
    /** A writer that got the same Ctrl-C has last frames to give; it is waited for while they come, up to a limit. */
    private static final long QUIET_NANOS = 400_000_000;

    private static final long LONGEST_NANOS = 2_000_000_000;
    private static final long POLL_NANOS = 10_000_000;

    private final TraceFile pipe;
    private volatile int passed;

    /** It takes over the pipe. */
    PipeFeed(TraceFile pipe) {
        this.pipe = pipe;
    }

    @Override
    public void describe(TraceWriter writer) {
        writer.like(pipe);
    }

    @Override
    public void start(Consumer<Frame> receiver, Consumer<Optional<Problem>> onEnd) {
        Thread thread = new Thread(
                () -> {
                    try {
                        FrameReader reader = pipe.reader();
                        for (int number = 1; pipe.await(number); number++) {
                            receiver.accept(reader.read(number));
                            passed = number;
                        }
                        onEnd.accept(pipe.damage());
                    } catch (Problem problem) {
                        onEnd.accept(Optional.of(problem));
                    } catch (RuntimeException e) {
                        onEnd.accept(
                                Optional.of(new Problem("Reading the pipe failed: " + e, "Please report this", e)));
                    }
                },
                "bowfin-pipe");
        thread.setDaemon(true);
        thread.start();
    }

    /** What the writer's statistics say. No count and a count of none look alike. */
    @Override
    public long dropped() {
        return pipe.dropped() > 0 ? pipe.dropped() : -1;
    }

    @Override
    public boolean isLive() {
        return false;
    }

    @Override
    public void drain(BooleanSupplier enough) {
        long start = System.nanoTime();
        long heard = start;
        int count = pipe.count();
        for (long now = start; now - heard < QUIET_NANOS && now - start < LONGEST_NANOS; now = System.nanoTime()) {
            if (enough.getAsBoolean()) {
                return;
            }
            LockSupport.parkNanos(POLL_NANOS);
            if (pipe.count() > count) {
                count = pipe.count();
                heard = System.nanoTime();
            }
        }
        while (passed < count && !enough.getAsBoolean()) {
            LockSupport.parkNanos(POLL_NANOS);
        }
    }

    @Override
    public void close() {
        pipe.close();
    }
}
