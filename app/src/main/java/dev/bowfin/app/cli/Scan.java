package dev.bowfin.app.cli;

import dev.bowfin.app.cli.print.FramePrinter;
import dev.bowfin.app.cli.print.Utf8Buffer;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.filter.Filter;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.packet.internal.Listing;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.Trace;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Filters and prints a trace in blocks of frames, on every core, and puts the output back in order. */
final class Scan {
    private static final int CORES = Runtime.getRuntime().availableProcessors();
    private static final int WORKERS = Math.min(4, CORES);

    /** For this long one core is left to the JIT, whose work gains more than another thread of slow code would. */
    private static final long WARM_UP_NANOS = 200_000_000;

    private static final int FIRST_BLOCK = 256;
    private static final int LARGEST_BLOCK = 1 << 14;

    /** A block stops at this much text, so that memory is bounded however much a frame prints. */
    private static final int MOST_TEXT = 1 << 21;

    private final Console console;
    private final Dissection dissection;
    private final Filter filter;
    private final Supplier<FramePrinter> printers;
    private final FramePrinter framing;
    private final Queue<Worker> idle = new ConcurrentLinkedQueue<>();
    private final Queue<Utf8Buffer> spare = new ConcurrentLinkedQueue<>();
    private final Queue<Future<Block>> pending = new ArrayDeque<>();
    private @Nullable Consumer<IntStream> matches;
    private boolean inOrder;
    private volatile long lastMatch = Frame.NO_TIME;
    private int blockSize = FIRST_BLOCK;
    private boolean printed;
    private volatile int done;

    Scan(Console console, Dissection dissection, Filter filter, Supplier<FramePrinter> printers) {
        this.console = console;
        this.dissection = dissection;
        this.filter = filter;
        this.printers = printers;
        this.framing = printers.get();
    }

    /** Keeps the time of the last match for {@code frame.time_delta_displayed}. Frames are then taken one by one. */
    void timeMatches() {
        inOrder = true;
        Listing.of(dissection).timeDisplayedBy(packet -> {
            long time = packet.frame().time();
            return lastMatch == Frame.NO_TIME || time == Frame.NO_TIME ? 0 : time - lastMatch;
        });
    }

    /** @param matches given the numbers of the matching frames, block by block */
    void run(@Nullable Consumer<IntStream> matches) {
        this.matches = matches;
        Trace trace = dissection.trace();
        int early = Math.max(1, Math.min(WORKERS, CORES - 1));
        ThreadPoolExecutor pool =
                new ThreadPoolExecutor(early, WORKERS, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>());
        long start = System.nanoTime();
        Progress progress = Progress.showUnlessPrinting(console, () -> Progress.ofFrames("Reading", done, trace));
        try (progress) {
            console.print(framing.opening());
            for (int next = 1; await(trace, next); ) {
                if (pool.getCorePoolSize() < WORKERS && System.nanoTime() - start > WARM_UP_NANOS) {
                    pool.setCorePoolSize(WORKERS);
                }
                int first = next;
                int last = (int) Math.min(trace.count(), first - 1L + blockSize);
                pending.add(pool.submit(() -> work(first, last)));
                drain(first == 1 || inOrder ? 0 : 2 * WORKERS);
                next = last + 1;
            }
            console.print(framing.closing(printed));
        } finally {
            pool.shutdown();
        }
    }

    /** Before any wait for frames, what has been read is shown. */
    private boolean await(Trace trace, int number) {
        if (number > trace.count()) {
            drain(0);
            console.flush();
        }
        return trace.await(number);
    }

    private void drain(int leave) {
        while (pending.size() > leave) {
            Block block = result(pending.remove());
            emit(block);
            while (block.reached < block.last) {
                block = work(block.reached + 1, block.last);
                emit(block);
            }
        }
    }

    private void emit(Block block) {
        if (block.text.length() > 0) {
            int skip = printed ? 0 : framing.separator().length();
            console.write(block.text.bytes(), skip, block.text.length() - skip);
            printed = true;
        }
        if (matches != null) {
            matches.accept(block.matches.build());
        }
        if (block.failure != null) {
            throw block.failure;
        }
        int perFrame = 1 + block.text.length() / (block.reached - done);
        blockSize = Math.max(1, Math.min(LARGEST_BLOCK, MOST_TEXT / 2 / perFrame));
        done = block.reached;
        block.text.clear();
        spare.add(block.text);
    }

    private Block work(int first, int last) {
        Worker worker = idle.poll();
        if (worker == null) {
            worker = new Worker();
        }
        Block block = worker.print(first, last);
        idle.add(worker);
        return block;
    }

    private static Block result(Future<Block> future) {
        try {
            return future.get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new Problem("The run was interrupted", "", e);
        } catch (ExecutionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw (RuntimeException) e.getCause();
        }
    }

    /** The output of the frames up to {@code reached}, out of those up to {@code last}. */
    private final class Block {
        final IntStream.Builder matches = IntStream.builder();
        final Utf8Buffer text = Objects.requireNonNullElse(spare.poll(), new Utf8Buffer());
        int reached;
        int last;

        @Nullable
        Problem failure;
    }

    private final class Worker {
        private final Packet packet = dissection.packet();
        private final Predicate<Packet> matcher = filter.matcher();
        private final FramePrinter printer = printers.get();
        private final byte[] separator = printer.separator().getBytes(StandardCharsets.UTF_8);

        Block print(int first, int last) {
            Block block = new Block();
            int number = first;
            try {
                for (; number <= last && block.text.length() < MOST_TEXT; number++) {
                    visit(number, block);
                }
            } catch (Problem problem) {
                block.failure = problem;
            }
            block.reached = number - 1;
            block.last = last;
            return block;
        }

        private void visit(int number, Block block) {
            if (!matcher.test(packet.read(number))) {
                return;
            }
            printer.print(packet, separator.length == 0 ? block.text : block.text.append(separator));
            if (inOrder) {
                lastMatch = packet.frame().time();
            }
            if (matches != null) {
                block.matches.add(number);
            }
        }
    }
}
