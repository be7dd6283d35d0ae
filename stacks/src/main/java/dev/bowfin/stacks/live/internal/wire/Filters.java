package dev.bowfin.stacks.live.internal.wire;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Binding;
import dev.bowfin.dissectors.packet.Binding.Selector;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.Stacks;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** Writes BPF capture filters from the protocols' bindings. */
public final class Filters {
    private static final int TYPE = 12;
    private static final int TAG = 4;
    private static final List<Integer> TAG_TYPES = List.of(0x8100, 0x88a8, 0x9100);
    private static final int SNAP = 0xaaaa;
    private static final int IPV4 = 0x0800;
    private static final int IPV6 = 0x86dd;
    private static final int FRAGMENT = 44;

    private Filters() {}

    /** Frames of any known protocol, on Ethernet or in IP, with up to two VLAN tags. */
    public static String ofAllStacks() {
        StringJoiner filter = new StringJoiner(" or ");
        List<Integer> etherTypes = new ArrayList<>();
        List<Integer> ipProtocols = new ArrayList<>();
        for (Stack stack : Stacks.all()) {
            for (Binding binding : stack.protocol().bindings()) {
                if (binding.selector() == Selector.ETHER_TYPE) {
                    etherTypes.add(binding.key());
                } else if (binding.selector() == Selector.IP_PROTOCOL) {
                    filter.add("proto " + binding.key());
                    ipProtocols.add(binding.key());
                }
            }
        }
        return filter.add(onEthernet(etherTypes))
                .add(tagged(TYPE, etherTypes, ipProtocols))
                .toString();
    }

    /** BPF's own word {@code vlan} would shift the offsets of whatever a user adds to the filter. */
    private static String tagged(int tag, List<Integer> etherTypes, List<Integer> ipProtocols) {
        int type = tag + TAG;
        int payload = type + 2;
        StringJoiner inner = new StringJoiner(" or ", "(", ")");
        inner.add(oneOf(type, 2, etherTypes));
        inner.add(all(link(type, 2) + " <= 1500", oneOf(payload, 2, List.of(SNAP)), oneOf(payload + 6, 2, etherTypes)));
        inner.add(all(oneOf(type, 2, List.of(IPV4)), oneOf(payload + 9, 1, ipProtocols)));
        String fragment = all(oneOf(payload + 6, 1, List.of(FRAGMENT)), oneOf(payload + 40, 1, ipProtocols));
        inner.add(
                all(oneOf(type, 2, List.of(IPV6)), "(" + oneOf(payload + 6, 1, ipProtocols) + " or " + fragment + ")"));
        if (tag == TYPE) {
            inner.add(tagged(type, etherTypes, ipProtocols));
        }
        return all(oneOf(tag, 2, TAG_TYPES), inner.toString());
    }

    private static String all(String... tests) {
        return "(" + String.join(" and ", tests) + ")";
    }

    private static String oneOf(int offset, int size, List<Integer> values) {
        StringJoiner tests = values.size() == 1 ? new StringJoiner("") : new StringJoiner(" or ", "(", ")");
        values.forEach(value -> tests.add(link(offset, size) + " = " + Text.hex(value, 2 * size)));
        return tests.toString();
    }

    private static String link(int offset, int size) {
        return "link[" + offset + ":" + size + "]";
    }

    /** Frames that have one of these EtherTypes, in Ethernet II or in SNAP. */
    static String onEthernet(List<Integer> etherTypes) {
        StringJoiner plain = new StringJoiner(" or ");
        StringJoiner snap = new StringJoiner(" or ", "(link[12:2] <= 1500 and link[14:2] = 0xaaaa and (", "))");
        for (int type : etherTypes) {
            plain.add("ether proto " + Text.hex(type, 4));
            snap.add("link[20:2] = " + Text.hex(type, 4));
        }
        return plain + " or " + snap;
    }
}
