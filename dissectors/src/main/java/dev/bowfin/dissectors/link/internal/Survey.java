package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.Trace;

/** Reads a trace apart from its other readers, to learn what one frame cannot tell. */
public final class Survey {
    private static final Survey INSIDE = new Survey();
    private static final Survey OUTSIDE = new Survey();

    private static final int[] NO_FRAMES = {};

    private Survey() {}

    /** A packet that shares only the recognised flows with those of this dissection, and so never waits for them. */
    public static Packet packet(Dissection dissection) {
        Dissection apart = dissection.apart();
        apart.shared(Fcs.class, own -> Fcs.UNASKED);
        apart.shared(Survey.class, own -> INSIDE);
        return apart.packet();
    }

    /** Whether a survey is reading this layer. Two that each started the other would never end. */
    public static boolean reads(Layer layer) {
        return layer.packet().dissection().shared(Survey.class, own -> OUTSIDE) == INSIDE;
    }

    /** The frames that hold the parts of a layer that was put together; none if its own frame holds all of it. */
    public static int[] framesOf(Layer layer) {
        Frame frame = layer.packet().frame();
        return layer.bytes().array() == frame.bytes().array()
                ? NO_FRAMES
                : Reassembly.of(layer).frames(frame.number());
    }

    /** Whether the trace has this frame. A file's frames are worth waiting for; those of a capture may never come. */
    static boolean has(Trace trace, int number) {
        return number <= trace.count() || (trace.progress() >= 0 && trace.await(number));
    }
}
