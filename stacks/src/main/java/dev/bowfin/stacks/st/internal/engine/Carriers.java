package dev.bowfin.stacks.st.internal.engine;

import static dev.bowfin.dissectors.st.internal.StFields.FILL;
import static dev.bowfin.dissectors.st.internal.StFields.HEADER_LENGTH;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.dissectors.st.internal.StProtocol;
import dev.bowfin.stacks.engine.Setup;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Rules;
import java.util.List;

/** What ST needs to know of the layer below (annex A). */
public final class Carriers {
    /** Those of annex A, led by the one of A.3, then the ones that ST has used or that Bowfin adds. */
    public static final List<Carrier> ALL = List.of(
            Carrier.ETHERNET_SNAP,
            Carrier.HIPPI_6400,
            Carrier.HIPPI_FP,
            Carrier.LANE_8023,
            Carrier.LANE_DIX,
            Carrier.LANE_8025,
            Carrier.FIBRE_CHANNEL,
            Carrier.ETHERNET,
            Carrier.IPV4,
            Carrier.IPV6,
            Carrier.UDP,
            Carrier.FDDI,
            Carrier.TOKEN_RING,
            Carrier.AAL5_LLC,
            Carrier.AAL5);

    private static final int ETHERNET_MAX_STU = 10;

    private Carriers() {}

    /** The largest STU, as an exponent. Annex A's limits are the largest powers of two that fit each frame. */
    static int maxStu(Setup.Link link) {
        int room = link.maxMessage() - HEADER_LENGTH - fill(link.carrier());
        if (room < 1 << Rules.LEAST_EXPONENT) {
            throw new Problem(
                    "A link carries only " + link.maxMessage() + " bytes, too few for an STU of 256",
                    "Use another link");
        }
        int fits = Integer.numberOfTrailingZeros(Integer.highestOneBit(room));
        boolean ethernet = link.carrier() == Carrier.ETHERNET || link.carrier() == Carrier.ETHERNET_SNAP;
        return ethernet ? Math.min(fits, ETHERNET_MAX_STU) : fits;
    }

    /** Ethernet II gets the fill of A.4.2, which keeps every frame long enough to need no padding. */
    static int fill(Carrier carrier) {
        return carrier == Carrier.ETHERNET ? FILL.size() : 0;
    }

    /** Moves a view onto the operation in a message. Returns false if its length is illegal (4.2). */
    static boolean unwrap(Carrier carrier, Bytes bytes, Message into) {
        boolean dix = carrier == Carrier.ETHERNET || carrier == Carrier.LANE_DIX;
        int fill = dix ? StProtocol.fillLength(bytes) : 0;
        int payload = bytes.length() - fill - HEADER_LENGTH;
        if (payload < 0) {
            return false;
        }
        boolean padded = dix && bytes.length() == StProtocol.ETHERNET_MINIMUM;
        into.wrap(bytes, fill, payload, padded);
        if (padded && into.operation() != Operation.DATA) {
            into.wrap(bytes, fill, 0, false);
        }
        return StProtocol.legalLength(into.operation(), into.payloadLength());
    }
}
