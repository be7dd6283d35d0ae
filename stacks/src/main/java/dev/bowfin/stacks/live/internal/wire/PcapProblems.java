package dev.bowfin.stacks.live.internal.wire;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.live.internal.LinkProblem;
import java.util.Locale;

/** Says what to do, on this system, when libpcap fails. */
final class PcapProblems {
    private static final boolean MAC = System.getProperty("os.name", "").startsWith("Mac");

    private PcapProblems() {}

    static LinkProblem noLibrary(LinkageError cause) {
        String install = Pcap.WINDOWS
                ? "Install Npcap from npcap.com"
                : MAC
                        ? "Install it with \"brew install libpcap\""
                        : "Install it (libpcap0.8 on Debian and Ubuntu, libpcap elsewhere)";
        return new LinkProblem(
                "Live interfaces need libpcap, which cannot be loaded",
                install + "; files, pipes, and udp and ethudp links work without it",
                cause);
    }

    static LinkProblem opening(String name, Exception cause) {
        String text = String.valueOf(cause.getMessage());
        String lower = text.toLowerCase(Locale.ROOT);
        String shown = Text.printable(name);
        if (lower.contains("permi") || lower.contains("denied")) {
            String remedy = Pcap.WINDOWS
                    ? "Run as administrator, or install Npcap without its restriction to administrators"
                    : MAC
                            ? "Run with sudo, or install Wireshark's ChmodBPF"
                            : "Run with sudo, or capture with \"dumpcap -i " + shown + " -w - | bowfin capture -i -\"";
            return new LinkProblem(
                    "You have no permission to open " + shown, remedy + "; udp and ethudp links need none", cause);
        }
        if (lower.contains("not up") || lower.contains("is down")) {
            return new LinkProblem(
                    shown + " is down", "Bring it up, or choose another from \"bowfin interfaces\"", cause);
        }
        return new LinkProblem(
                "Cannot open " + shown + ": " + Text.printable(text),
                "Choose another from \"bowfin interfaces\"",
                cause);
    }

    static LinkProblem lost(String name, Exception cause) {
        return new LinkProblem(
                "The interface " + Text.printable(name) + " has vanished or gone down",
                "Bring it back and start again; the frames so far are kept",
                cause);
    }
}
