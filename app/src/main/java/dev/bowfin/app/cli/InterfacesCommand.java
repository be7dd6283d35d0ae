package dev.bowfin.app.cli;

import dev.bowfin.app.cli.print.TextTable;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.live.internal.wire.Interface;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;

@CommandLine.Command(description = "Lists the interfaces that can be captured, with their activity.")
final class InterfacesCommand implements Command {
    private static final long SAMPLE_NANOS = 250_000_000;

    @Override
    public int run(Console console) {
        Map<String, Long> before = Interface.frameCounts();
        long start = System.nanoTime();
        List<Interface> all = Interface.all();
        LockSupport.parkNanos(SAMPLE_NANOS - (System.nanoTime() - start));
        Map<String, Long> after = Interface.frameCounts();
        double seconds = (System.nanoTime() - start) / 1e9;
        List<List<String>> rows = new ArrayList<>();
        for (Interface each : all) {
            Long first = before.get(each.name());
            Long last = after.get(each.name());
            rows.add(List.of(
                    (rows.size() + 1) + ". " + Text.printable(each.name()),
                    each.up() ? "up" : "down",
                    first == null || last == null ? "" : String.valueOf(Math.round((last - first) / seconds)),
                    Stream.concat(each.mac().stream(), each.addresses().stream())
                            .map(Address::toString)
                            .collect(Collectors.joining(" ")),
                    each.loopback() && each.description().isEmpty() ? "Loopback" : Text.printable(each.description())));
        }
        console.print(TextTable.of(List.of("Interface", "State", "Frames/s", "Addresses", "Description"), rows));
        return DONE;
    }
}
