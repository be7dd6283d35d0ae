package dev.bowfin.stacks.observe;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Provided;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Layer;

/** One message of a trace. Valid for one call. */
@Provided
public interface Sighting {
    int frame();

    Layer layer();

    /** The message's captured bytes. */
    default Bytes bytes() {
        return layer().bytes();
    }

    /** Of kind {@code NONE} where the carrier gives no direction. Addresses may be kept. */
    default Address source() {
        return layer().packet().source().get();
    }

    default Address destination() {
        return layer().packet().destination().get();
    }
}
