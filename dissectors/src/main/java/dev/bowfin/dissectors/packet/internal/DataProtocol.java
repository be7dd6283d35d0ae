package dev.bowfin.dissectors.packet.internal;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.dissectors.trace.LinkType;

/** Bytes that no protocol claims. */
public final class DataProtocol implements Protocol {
    public static final DataProtocol INSTANCE = new DataProtocol();

    private static final FieldSet ALL = new FieldSet("data", "Data", "");
    private static final Field DATA = ALL.bytes("data.data", "Data").declare("The bytes that were captured");
    private static final Field LENGTH =
            ALL.unsigned("data.len", "Length").unit("bytes").declare("How many bytes were sent");

    private DataProtocol() {}

    @Override
    public FieldSet fields() {
        return ALL;
    }

    @Override
    public String label() {
        return "Data";
    }

    @Override
    public boolean ownsSummary() {
        return false;
    }

    @Override
    public void parse(Layer layer) {}

    @Override
    public void describe(Layer layer, FieldSink out) {
        if (out.labelled()) {
            out.note(" (" + Text.count(layer.wireLength(), "byte") + ")");
        }
        out.add(DATA, 0, layer.wireLength());
        out.generated(LENGTH, layer.wireLength());
    }

    /** Reached only when no protocol reads the link type. */
    @Override
    public void summarize(Layer layer, StringBuilder out) {
        int linkType = layer.packet().frame().linkType();
        out.append("Link type ").append(linkType).append(", ").append(Text.count(layer.wireLength(), "byte"));
        if (linkType >= LinkType.USER0 && linkType <= LinkType.USER15) {
            out.append(" (use Decode As to name its protocol)");
        }
    }
}
