package dev.bowfin.stacks.st.internal.observer;

import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.st.internal.StProtocol;
import org.jspecify.annotations.Nullable;

/** What annex A asks of an operation on each lower layer. The other carriers have no rules of their own. */
final class CarrierRules {
    /** No carrier has a lower limit. */
    static final int LEAST_STU_LIMIT = 1024;

    private static final int LANE_8023_LIMIT = 8192;
    private static final int LANE_8025_LIMIT = 16_384;
    private static final int FIBRE_CHANNEL_LIMIT = 1 << 23;

    /** D1_Area_Size and D2_Offset, in the second half of HIPPI-FP's first word. */
    private static final int D1_AND_OFFSET = 0x07FF;

    private CarrierRules() {}

    /** The largest STU that the carrier of an operation may have. */
    static int stuLimit(Layer operation) {
        Layer below = operation.carrier();
        if (!is(below, "llc")) {
            return is(link(below), "eth") && is(under(link(below)), "lane") ? LEAST_STU_LIMIT : Integer.MAX_VALUE;
        }
        Layer link = link(under(below));
        boolean emulated = is(under(link), "lane");
        // LLC that an EtherType announces is a jumbo frame, which annex A does not cover.
        if (is(link, "eth") && below != null && below.selector() == null) {
            return emulated ? LANE_8023_LIMIT : LEAST_STU_LIMIT;
        }
        if (is(link, "tr") && emulated) {
            return LANE_8025_LIMIT;
        }
        return is(link, "ipfc") ? FIBRE_CHANNEL_LIMIT : Integer.MAX_VALUE;
    }

    /** What is wrong with the way in which an operation is carried; null if nothing is. */
    static @Nullable String fault(Layer operation) {
        Layer below = operation.carrier();
        if (is(below, "eth") && is(under(below), "lane") && StProtocol.headerStart(operation) == 0) {
            return "An operation on an emulated DIX Ethernet lacks its eight bytes of fill";
        }
        Layer framing = under(under(below));
        if (framing != null && is(framing, "hippi_fp") && (framing.bytes().u16(2) & D1_AND_OFFSET) != 0) {
            return "An operation in a HIPPI-FP packet has a D1_Area or a D2_Offset";
        }
        return null;
    }

    /** The layer itself or, if it is a VLAN tag, what carries that. */
    private static @Nullable Layer link(@Nullable Layer layer) {
        return is(layer, "vlan") || is(layer, "ieee8021ad") ? link(under(layer)) : layer;
    }

    private static @Nullable Layer under(@Nullable Layer layer) {
        return layer == null ? null : layer.carrier();
    }

    private static boolean is(@Nullable Layer layer, String protocol) {
        return layer != null && layer.protocol().name().equals(protocol);
    }
}
