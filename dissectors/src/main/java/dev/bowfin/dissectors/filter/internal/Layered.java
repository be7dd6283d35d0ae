package dev.bowfin.dissectors.filter.internal;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldValues;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Packet;
import java.util.List;

/** {@code ip.src#2}: a field in some of its protocol's layers, counted from 1 or backwards from -1. */
final class Layered extends Computed {
    private final FieldSet protocol;
    private final Span[] spans;
    private final FieldValues values;
    private final FieldOperand inLayer;

    Layered(Field field, Span[] spans) {
        super(field.type(), field);
        this.protocol = field.set();
        this.spans = spans;
        Extraction extraction = new Extraction(List.of(field));
        extraction.filled();
        this.values = extraction.values;
        this.inLayer = new FieldOperand(field, extraction);
    }

    @Override
    void compute(Packet packet) {
        int layers = 0;
        for (int i = 0; i < packet.depth(); i++) {
            layers += packet.layer(i).protocol().fields() == protocol ? 1 : 0;
        }
        for (int i = 0, place = 0; i < packet.depth(); i++) {
            Layer layer = packet.layer(i);
            if (layer.protocol().fields() == protocol && chosen(++place, layers)) {
                values.clear();
                values.enter(layer.bytes());
                values.add(protocol.root(), 0, layer.bytes().length());
                layer.protocol().describe(layer, values);
                for (int value = 0; value < inLayer.load(packet); value++) {
                    add(inLayer, value);
                }
            }
        }
    }

    private boolean chosen(int place, int layers) {
        for (Span span : spans) {
            if (place >= span.start(layers + 1) && place < span.end(layers + 1)) {
                return true;
            }
        }
        return false;
    }
}
