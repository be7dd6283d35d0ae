package dev.bowfin.app.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.bowfin.dissectors.testing.Outside;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Two hosts, 1 and 2, in network namespaces that nothing else can reach. Two veth pairs join them, named {@code lan0}
 * and {@code lan1} in both. On {@code lan0} host n is 192.0.2.n and 2001:db8::n.
 */
public final class Namespaces implements AutoCloseable {
    private static final AtomicInteger COUNT = new AtomicInteger();

    private final String prefix = "bowfin-test-" + ProcessHandle.current().pid() + "-" + COUNT.incrementAndGet() + "-";

    /** Skips the test where namespaces cannot be made, which needs Linux and root. */
    public Namespaces() {
        assumeTrue(
                Files.isDirectory(Path.of("/proc/self/ns")) && "root".equals(System.getProperty("user.name")),
                "network namespaces need Linux and root");
        Outside.require("ip");
        assumeTrue(succeeds("ip", "netns", "add", prefix + 1), "this system does not allow network namespaces");
        try {
            Outside.run(List.of("ip", "netns", "add", prefix + 2));
            for (int lan = 0; lan < 2; lan++) {
                ip(
                        1,
                        "link add name lan" + lan + " address " + mac(1, lan) + " type veth peer name lan" + lan
                                + " address " + mac(2, lan) + " netns " + prefix + 2);
            }
            for (int host = 1; host <= 2; host++) {
                ip(host, "address add 192.0.2." + host + "/24 dev lan0");
                ip(host, "address add 2001:db8::" + host + "/64 dev lan0 nodad");
                for (String device : List.of("lo", "lan0", "lan1")) {
                    ip(host, "link set dev " + device + " up");
                }
            }
        } catch (RuntimeException | AssertionError e) {
            close();
            throw e;
        }
    }

    public static String mac(int host, int lan) {
        return "02:00:00:00:a" + lan + ":0" + host;
    }

    /** The words that run a command on a host. */
    public List<String> in(int host) {
        return List.of("ip", "netns", "exec", prefix + host);
    }

    public void ip(int host, String arguments) {
        Outside.run(List.of(("ip -n " + prefix + host + " " + arguments).split(" ", -1)));
    }

    @Override
    public void close() {
        succeeds("ip", "netns", "delete", prefix + 1);
        succeeds("ip", "netns", "delete", prefix + 2);
    }

    private static boolean succeeds(String... command) {
        try {
            return new ProcessBuilder(command)
                            .redirectError(ProcessBuilder.Redirect.DISCARD)
                            .start()
                            .onExit()
                            .join()
                            .exitValue()
                    == 0;
        } catch (IOException e) {
            return false;
        }
    }
}
