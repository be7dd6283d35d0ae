package dev.bowfin.dissectors.sscop.internal;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.Labels;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.dissectors.packet.Recogniser;
import java.util.Optional;

/** The status PDU of the coordination function at the NNI. A longer SDU is an MTP3b message, with no header. */
public final class SscfNniProtocol implements Protocol {
    static final String NAME = "sscf-nni";
    static final int LENGTH = 4;

    private static final FieldSet ALL = new FieldSet(NAME, "SSCF at the Network Node Interface", "Q.2140");
    private static final Field SPARE =
            ALL.unsigned("sscf-nni.spare", "Spare").at(0, 3).hex().declare("Three unused octets");
    private static final Field STATUS = ALL.unsigned("sscf-nni.status", "Status")
            .at(3, 1)
            .hex()
            .labels(Labels.from(1, "Out of Service", "Processor Outage", "In Service", "Normal", "Emergency")
                    .and(7, "Alignment Not Successful")
                    .and(8, "Management Initiated")
                    .and(9, "Protocol Error")
                    .and(10, "Proving Not Successful"))
            .declare("The state of the signalling link at the sender");

    /** For the service loader. */
    public SscfNniProtocol() {}

    /** Whether a whole PDU, as a number, is a defined status with its spare octets zero. */
    static boolean isStatus(long pdu) {
        return STATUS.labels().name(pdu) != null;
    }

    @Override
    public FieldSet fields() {
        return ALL;
    }

    @Override
    public String label() {
        return "SSCF-NNI";
    }

    @Override
    public Optional<Recogniser> recogniser() {
        return Optional.of(new SscfNniRecogniser());
    }

    @Override
    public void parse(Layer layer) {
        layer.require(LENGTH, "a status");
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        out.add(STATUS);
        out.add(SPARE);
    }

    @Override
    public void summarize(Layer layer, StringBuilder out) {
        SscopProtocol.summarizeCarrier(layer, out);
        out.append("Status");
        if (STATUS.fits(layer.bytes(), 0)) {
            long status = STATUS.read(layer.bytes());
            String name = STATUS.labels().name(status);
            out.append('=').append(name == null ? Long.toString(status) : name);
        }
    }
}
