package dev.bowfin.stacks.live.internal.wire;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.live.internal.LinkProblem;
import java.util.Objects;
import org.pcap4j.core.PcapNativeException;

/** Says what to do, on this system, when libpcap fails. */
final class PcapProblems {
    private static final boolean MAC = System.getProperty("os.name", "").startsWith("Mac");

    // What pcap_activate returns.
    private static final int PERM_DENIED = -8;
    private static final int IFACE_NOT_UP = -9;
    private static final int PROMISC_PERM_DENIED = -11;

    private PcapProblems() {}

    static LinkProblem noLibrary(LinkageError cause) {
        String install = Pcap.WINDOWS
                ? "Install Npcap from npcap.com"
                : MAC
                        ? "Install it with \"brew install libpcap\""
                        : "Install it (libpcap0.8 on Debian and Ubuntu, libpcap elsewhere)";
        return new LinkProblem(
                "Live interfaces need libpcap, which cannot be loaded through JNA (" + words(cause) + ")",
                install + ", or if JNA itself failed give it a folder that allows programs, with"
                        + " JAVA_OPTS=-Djna.tmpdir=FOLDER; files, pipes, and udp and ethudp links work without it",
                cause);
    }

    static LinkProblem opening(String name, PcapNativeException cause) {
        int code = Objects.requireNonNullElse(cause.getReturnCode(), 0);
        String text = words(cause);
        String shown = Text.printable(name);
        if (code == PERM_DENIED || code == PROMISC_PERM_DENIED) {
            String remedy = Pcap.WINDOWS
                    ? "Run as administrator, or install Npcap without its restriction to administrators"
                    : MAC
                            ? "Run with sudo, or install Wireshark's ChmodBPF"
                            : "Run with sudo, or capture with \"dumpcap -i " + shown + " -w - | bowfin capture -i -\"";
            return new LinkProblem(
                    "You have no permission to open " + shown + " (" + text + ")",
                    remedy + "; udp and ethudp links need none",
                    cause);
        }
        if (code == IFACE_NOT_UP) {
            return new LinkProblem(
                    shown + " is down", "Bring it up, or choose another from \"bowfin interfaces\"", cause);
        }
        return new LinkProblem(
                "Cannot open " + shown + ": " + text, "Choose another from \"bowfin interfaces\"", cause);
    }

    static LinkProblem lost(String name, Exception cause) {
        return new LinkProblem(
                "The interface " + Text.printable(name) + " has vanished or gone down (" + words(cause) + ")",
                "Bring it back and start again; the frames so far are kept",
                cause);
    }

    static LinkProblem sending(String name, Exception cause) {
        return new LinkProblem(
                "Cannot send on " + Text.printable(name) + " (" + words(cause) + ")",
                "Check that it is up, and that both ends have the same MTU",
                cause);
    }

    /** For what was thrown while a frame was being passed on. */
    static Problem fault(String name, Throwable cause) {
        return cause instanceof Problem problem
                ? problem
                : new LinkProblem(
                        "Taking frames from " + Text.printable(name) + " failed: " + Text.printable(cause.toString()),
                        cause instanceof OutOfMemoryError
                                ? "Give Java more memory, as with JAVA_OPTS=-Xmx8g"
                                : "Please report this",
                        cause);
    }

    /** The library's own text, on one line. A class that failed to load has it in its cause. */
    private static String words(Throwable failure) {
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        String text = Objects.requireNonNullElse(root.getMessage(), root.toString());
        return Text.printable(String.join(" ", text.lines().limit(2).toList()).strip());
    }
}
