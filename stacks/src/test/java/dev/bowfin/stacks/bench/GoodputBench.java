package dev.bowfin.stacks.bench;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.dissectors.trace.Traces;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.engine.internal.RangeSet;
import dev.bowfin.stacks.internal.Lines;
import dev.bowfin.stacks.live.internal.LinkSpec;
import dev.bowfin.stacks.live.internal.endpoint.Endpoint;
import dev.bowfin.stacks.live.internal.endpoint.Transfer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Each protocol's goodput on loopback UDP, beside that of a bare sender and receiver with datagrams of the same size,
 * and the CPU time of an idle connection: {@code GoodputBench [MEGABYTES [PROTOCOL [PARAMETER=VALUE...]]]}.
 */
public final class GoodputBench {
    private static final int ROUNDS = 4;

    private GoodputBench() {}

    public static void main(String[] args) throws IOException {
        long bytes = 1_000_000L * (args.length > 0 ? Integer.parseInt(args[0]) : 200);
        System.out.println("protocol  datagram  Bowfin MB/s  bare MB/s  ratio  idle CPU");
        for (Stack stack : args.length > 1 ? List.of(Stacks.named(args[1])) : Stacks.all()) {
            Arguments parameters = Lines.arguments(
                    stack.parameters(), List.of(args).subList(Math.min(2, args.length), args.length), Path.of(""));
            int size = largestDatagram(stack, parameters);
            double ours = 0;
            double bare = 0;
            for (int round = 0; round < ROUNDS; round++) {
                ours = Math.max(ours, transfer(stack, parameters, bytes, plan -> plan));
                bare = Math.max(bare, bare(size, bytes));
            }
            System.out.printf(
                    Locale.ROOT,
                    "%-8s  %8d  %11.0f  %9.0f  %5.2f  %7.2f%%%n",
                    stack.name(),
                    size,
                    ours / 1e6,
                    bare / 1e6,
                    ours / bare,
                    100 * idleShare(stack));
        }
    }

    private static int largestDatagram(Stack stack, Arguments parameters) throws IOException {
        Path file = Files.createTempFile("bowfin-bench", ".pcapng");
        transfer(stack, parameters, 1_000_000, plan -> plan.record(file));
        int largest = 0;
        try (Trace trace = Traces.open(file)) {
            Packet packet = Dissection.of(trace).packet();
            for (int number = 1; trace.await(number); number++) {
                largest = Math.max(largest, packet.read(number).layer(1).wireLength());
            }
        }
        Files.delete(file);
        return largest;
    }

    /** Bytes a second from the request to connect until the receiver has the last byte, as in the bare run. */
    private static double transfer(Stack stack, Arguments parameters, long bytes, UnaryOperator<Endpoint.Plan> extra) {
        Transfer transfer = new Transfer(stack, new Blank(bytes));
        Finish finish = new Finish(bytes);
        try (Endpoint listener = listen(stack, parameters, finish);
                Endpoint caller = extra.apply(call(listener, parameters).onSignal(transfer))
                        .start()) {
            long start = System.nanoTime();
            return transfer.start(caller::submit).join() * 1e9 / (finish.time.join() - start);
        }
    }

    /** Bytes a second that arrive when one thread sends as fast as it can and another receives. */
    private static double bare(int size, long bytes) throws IOException {
        try (DatagramChannel in = DatagramChannel.open(StandardProtocolFamily.INET);
                DatagramChannel out = DatagramChannel.open(StandardProtocolFamily.INET)) {
            in.setOption(StandardSocketOptions.SO_RCVBUF, 8 << 20)
                    .bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
            out.connect(in.getLocalAddress());
            long start = System.nanoTime();
            CompletableFuture<Double> rate =
                    CompletableFuture.supplyAsync(() -> receive(in, size, start), task -> new Thread(task).start());
            ByteBuffer buffer = ByteBuffer.allocate(size);
            for (long sent = 0; sent < bytes; sent += size) {
                out.write(buffer.clear());
            }
            while (!rate.isDone()) {
                out.write(buffer.clear().limit(1));
                LockSupport.parkNanos(100_000);
            }
            return rate.join();
        }
    }

    private static double receive(DatagramChannel in, int size, long start) {
        ByteBuffer buffer = ByteBuffer.allocate(size);
        try {
            for (long received = 0; ; received += size) {
                in.receive(buffer.clear());
                if (buffer.position() < size) {
                    return received * 1e9 / (System.nanoTime() - start);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The share of one core that both ends of an open, silent connection take. */
    private static double idleShare(Stack stack) {
        try (Endpoint listener = listen(stack, Arguments.NONE, Inbox.DISCARD);
                Endpoint caller = call(listener, Arguments.NONE).start()) {
            caller.submit(stack.service(Service.CONNECT).request()).join();
            LockSupport.parkNanos(200_000_000);
            long before = endpointCpu();
            long start = System.nanoTime();
            LockSupport.parkNanos(2_000_000_000);
            return (double) (endpointCpu() - before) / (System.nanoTime() - start);
        }
    }

    private static long endpointCpu() {
        var threads = ManagementFactory.getThreadMXBean();
        return Stream.of(threads.dumpAllThreads(false, false))
                .filter(thread -> thread.getThreadName().equals("bowfin-endpoint"))
                .mapToLong(thread -> threads.getThreadCpuTime(thread.getThreadId()))
                .sum();
    }

    private static Endpoint listen(Stack stack, Arguments parameters, Inbox inbox) {
        return Endpoint.plan(stack, Role.RESPONDER, List.of(LinkSpec.parse("udp:127.0.0.1:0")))
                .parameters(parameters)
                .inbox(inbox)
                .start();
    }

    private static Endpoint.Plan call(Endpoint listener, Arguments parameters) {
        return Endpoint.plan(
                        listener.stack(),
                        Role.INITIATOR,
                        List.of(LinkSpec.parse("udp:" + listener.links().get(0).local())))
                .parameters(parameters);
    }

    /** Notes when every byte has come. */
    private static final class Finish implements Inbox, Inbox.Item {
        final CompletableFuture<Long> time = new CompletableFuture<>();
        private final RangeSet arrived = new RangeSet();
        private final long length;

        Finish(long length) {
            this.length = length;
        }

        @Override
        public Item open() {
            return this;
        }

        @Override
        public void write(long position, Bytes data) {
            arrived.add(position, position + data.length());
            if (arrived.containsAll(0, length)) {
                time.complete(System.nanoTime());
            }
        }

        @Override
        public void finish() {}

        @Override
        public void abandon() {}
    }

    /** Like the bare sender's data, it costs nothing to make. */
    private record Blank(long length) implements Source {
        @Override
        public void read(long position, Bytes into) {}
    }
}
