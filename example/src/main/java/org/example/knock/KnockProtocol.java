package org.example.knock;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.Labels;
import dev.bowfin.dissectors.packet.Binding;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Protocol;
import java.util.List;

/** The wire format. */
public final class KnockProtocol implements Protocol {
    static final int KNOCK = 1;
    static final int DATA = 2;
    static final int BYE = 3;
    static final int ACK = 4;
    static final int HEADER = 3;

    static final FieldSet FIELDS = new FieldSet("knock", "Knock", "Knock 1");
    static final Field TYPE = FIELDS.unsigned("knock.type", "Type")
            .at(0, 1)
            .labels(Labels.from(KNOCK, "KNOCK", "DATA", "BYE", "ACK"))
            .declare("The kind of message");
    static final Field NUMBER =
            FIELDS.unsigned("knock.number", "Number").at(1, 2).declare("Counts the messages");
    static final Field PAYLOAD = FIELDS.bytes("knock.data", "Data").declare("User data");

    /** Set aside for experiments by IEEE 802. */
    private static final int ETHER_TYPE = 0x88B5;

    static Bytes encode(int type, int number, Bytes data) {
        Bytes message = Bytes.zeros(HEADER + data.length()).put(HEADER, data);
        TYPE.write(message, type);
        NUMBER.write(message, number);
        return message;
    }

    @Override
    public FieldSet fields() {
        return FIELDS;
    }

    @Override
    public String label() {
        return "Knock";
    }

    @Override
    public List<Binding> bindings() {
        return List.of(new Binding(Binding.Selector.ETHER_TYPE, ETHER_TYPE));
    }

    @Override
    public void parse(Layer layer) {
        if (layer.require(HEADER, "the header") && TYPE.labels().name(TYPE.read(layer.bytes())) == null) {
            layer.malformed("The type is not defined");
        }
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        out.add(TYPE);
        out.add(NUMBER);
        if (layer.wireLength() > HEADER) {
            out.add(PAYLOAD, HEADER, layer.wireLength() - HEADER);
        }
    }

    @Override
    public void summarize(Layer layer, StringBuilder out) {
        Bytes message = layer.bytes();
        if (layer.fault() == null && message.has(0, HEADER)) {
            out.append(TYPE.labels().name(TYPE.read(message)))
                    .append(" Number=")
                    .append(NUMBER.read(message));
        }
    }
}
