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
    private Filters() {}

    /** Frames of any known protocol, on Ethernet or in IP. */
    public static String ofAllStacks() {
        StringJoiner filter = new StringJoiner(" or ");
        List<Integer> etherTypes = new ArrayList<>();
        for (Stack stack : Stacks.all()) {
            for (Binding binding : stack.protocol().bindings()) {
                if (binding.selector() == Selector.ETHER_TYPE) {
                    etherTypes.add(binding.key());
                } else if (binding.selector() == Selector.IP_PROTOCOL) {
                    filter.add("proto " + binding.key());
                }
            }
        }
        return filter.add(onEthernet(etherTypes)).toString();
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
