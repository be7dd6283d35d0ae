package dev.bowfin.stacks.analysis;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Provided;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/**
 * The bytes of a payload that the trace holds, joined in order; nothing stands in for missing ones. They stay in the
 * file until they are read.
 */
@Provided
public interface Content {
    long length();

    /** False if bytes are missing or the start was not captured. */
    boolean complete();

    List<Gap> gaps();

    /** Up to {@code length} bytes from a place between 0 and {@link #length}. */
    Bytes read(long at, int length);

    /** The frame that carried the byte at a place. */
    int frameAt(long at);

    /** The first place whose byte came in a frame; -1 if none did. */
    long placeOf(int frame);

    void writeTo(OutputStream out) throws IOException;

    /** In lower-case hex. */
    String sha256();

    /**
     * Bytes that the trace lacks.
     *
     * @param at how many held bytes come before it
     * @param offset its position in the payload as it was sent; -1 if that is not known
     * @param length -1 if it is not known
     */
    record Gap(long at, long offset, long length) {}
}
