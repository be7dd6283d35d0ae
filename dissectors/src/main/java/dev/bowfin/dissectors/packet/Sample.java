package dev.bowfin.dissectors.packet;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Provided;

/**
 * One message of a flow, with the notes that a {@link Recogniser} has kept on each direction. Notes start at 0, and
 * are dropped when the flow's weights add up to nothing.
 */
@Provided
public interface Sample {
    /** How many notes each direction has. */
    int NOTES = 4;

    /** The bytes that were captured. */
    Bytes bytes();

    /** Its length as it was sent. */
    int wireLength();

    /** Whether the capture cut it short. */
    boolean snapped();

    /** Whether a message of this length accounts for all that was sent, but for any padding of its carrier's. */
    boolean isFilledBy(long length);

    /** The layer that holds it. */
    Layer carrier();

    /** A note on this message's direction. */
    long own(int note);

    /** A note on the other direction; the same as {@link #own} if the trace does not tell them apart. */
    long peer(int note);

    /** Replaces a note on this message's direction. */
    void note(int note, long value);

    /** What another recogniser makes of the bytes from here on, taken alone and as the payload of a LAN frame. */
    int weighPayload(Recogniser recogniser, int at);
}
