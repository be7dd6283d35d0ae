package dev.bowfin.app.bench;

import dev.bowfin.app.Main;
import dev.bowfin.app.testing.Flood;
import dev.bowfin.app.testing.Launched;
import dev.bowfin.app.testing.Namespaces;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.locks.LockSupport;

/**
 * Captures a steady stream between two namespaces, and counts what was lost: {@code CaptureBench [PER_SECOND [SECONDS]]}.
 * It needs Linux and root.
 */
public final class CaptureBench {
    private CaptureBench() {}

    public static void main(String[] args) throws IOException {
        int rate = args.length > 0 ? Integer.parseInt(args[0]) : 100_000;
        int count = rate * (args.length > 1 ? Integer.parseInt(args[1]) : 10);
        Path file = Files.createTempFile("bowfin-bench", ".pcapng");
        try (Namespaces hosts = new Namespaces();
                Launched capture = Launched.java(
                                hosts.in(2),
                                List.of(),
                                Main.class,
                                "capture",
                                "-i",
                                "lan0",
                                "-f",
                                "udp port " + Flood.PORT,
                                "-c",
                                count,
                                "-w",
                                file)
                        .said("Capturing");
                Launched flood = Launched.java(hosts.in(1), List.of(), Flood.class, count, rate)) {
            String achieved = flood.exits(0).output().strip();
            // Time for the capture to empty its buffer.
            LockSupport.parkNanos(2_000_000_000L);
            List<String> report = capture.terminate().exits(0).output().lines().toList();
            System.out.printf(
                    Locale.ROOT,
                    "Sent %,d frames at %s a second: %s%n",
                    count,
                    achieved,
                    report.get(report.size() - 1));
        } finally {
            Files.delete(file);
        }
    }
}
