package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.packet.Layer;

/** The fields that link the fragments of a datagram, or the like, to each other. */
final class FragmentFields {
    private final Field reassembledIn;
    private final Field fragment;
    private final Field count;
    private final Field length;

    FragmentFields(FieldSet set, String reassembledInName) {
        String prefix = set.root().name();
        reassembledIn = set.field(FieldType.FRAME, reassembledInName, "Reassembled in frame")
                .declare("The frame that completes what this is a part of");
        fragment = set.field(FieldType.FRAME, prefix + ".fragment", "Fragment in frame")
                .declare("A frame that holds a part of this payload");
        count = set.unsigned(prefix + ".fragment.count", "Fragment count")
                .declare("How many fragments were put together");
        length = set.unsigned(prefix + ".reassembled.length", "Reassembled length")
                .unit("bytes")
                .declare("The size of the whole payload");
    }

    void describe(Layer layer, FieldSink out) {
        int frame = layer.packet().frame().number();
        Layer payload = layer.payload();
        if (payload == null || payload.bytes().array() == layer.bytes().array()) {
            int last = out.wants(reassembledIn) ? Reassembly.of(layer).completedIn(frame) : 0;
            if (last != 0) {
                out.generated(reassembledIn, last);
            }
        } else if (out.wants(fragment) || out.wants(count) || out.wants(length)) {
            int[] frames = Reassembly.of(layer).frames(frame);
            for (int each : frames) {
                out.generated(fragment, each);
            }
            out.generated(count, frames.length);
            out.generated(length, payload.wireLength());
        }
    }
}
