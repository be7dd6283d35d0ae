package dev.bowfin.dissectors.sscop.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Protocol;

/** Q.2931 call control, as far as it helps to read an SSCOP trace. PNNI signalling has the same layout. */
public final class Q2931Protocol implements Protocol {
    static final String NAME = "q2931";

    private static final int HEADER = 9;
    private static final int ELEMENT_HEADER = 4;
    private static final int REFERENCE_LENGTH = 3;
    private static final int REFERENCE_MASK = 0x7F_FFFF;
    private static final int Q2931 = 0x09;
    private static final int PNNI = 0xF0;
    private static final int E164 = 1;

    /** For the service loader. */
    public Q2931Protocol() {}

    /** Whether the first {@code length} bytes have the header's constants, and lengths that add up exactly. */
    static boolean isPlainly(Bytes bytes, int length) {
        return length >= HEADER
                && (bytes.u8(0) == Q2931 || bytes.u8(0) == PNNI)
                && bytes.u8(1) == REFERENCE_LENGTH
                && Q2931Fields.MESSAGE_LENGTH.readInt(bytes) == length - HEADER
                && endOfElements(bytes, length) == length;
    }

    @Override
    public FieldSet fields() {
        return Q2931Fields.ALL;
    }

    @Override
    public String label() {
        return "Q.2931";
    }

    @Override
    public void parse(Layer layer) {
        if (!layer.require(HEADER, "the header")) {
            return;
        }
        Bytes message = layer.bytes();
        int claimed = Q2931Fields.MESSAGE_LENGTH.readInt(message);
        int present = layer.wireLength() - HEADER;
        if (Q2931Fields.REFERENCE_LENGTH.readInt(message) != REFERENCE_LENGTH) {
            layer.malformed("The call reference length is not 3");
        } else if (claimed != present) {
            layer.malformed("The message length is " + claimed + ", but " + present + " bytes follow the header");
        } else if (!layer.snapped() && endOfElements(message, message.length()) != message.length()) {
            layer.malformed("The last information element runs past the end");
        }
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        Bytes message = layer.bytes();
        out.add(Q2931Fields.DISCRIMINATOR);
        out.add(Q2931Fields.REFERENCE_LENGTH);
        out.add(Q2931Fields.REFERENCE_FLAG);
        if (out.wants(Q2931Fields.REFERENCE) && Q2931Fields.REFERENCE.fits(message, 0)) {
            describeReference(message, out);
        }
        out.add(Q2931Fields.MESSAGE_TYPE);
        out.add(Q2931Fields.INSTRUCTION);
        out.open();
        out.add(Q2931Fields.FLAG);
        if (Q2931Fields.FLAG.fits(message, 0) && Q2931Fields.FLAG.isSet(message)) {
            out.add(Q2931Fields.ACTION);
        }
        out.close();
        out.add(Q2931Fields.MESSAGE_LENGTH);
        for (int at = HEADER; message.has(at, ELEMENT_HEADER); at = after(message, at)) {
            out.add(Q2931Fields.ELEMENT, at);
            out.open();
            out.add(Q2931Fields.ELEMENT_INSTRUCTION, at);
            out.add(Q2931Fields.ELEMENT_LENGTH, at);
            int end = Math.min(after(message, at), message.length());
            describeContents(message, message.u8(at), at + ELEMENT_HEADER, end, out);
            out.close();
        }
    }

    /** The value leaves out the flag, so that one filter finds both directions of a call. */
    private static void describeReference(Bytes message, FieldSink out) {
        int at = Q2931Fields.REFERENCE.offset();
        out.bytes(
                Q2931Fields.REFERENCE, at, Bytes.zeros(REFERENCE_LENGTH).put(0, REFERENCE_LENGTH, reference(message)));
    }

    private static int reference(Bytes message) {
        return message.u24(Q2931Fields.REFERENCE.offset()) & REFERENCE_MASK;
    }

    private static void describeContents(Bytes message, int identifier, int at, int end, FieldSink out) {
        if (at == end) {
            return;
        }
        out.add(Q2931Fields.CONTENTS, at, end - at);
        switch (identifier) {
            case 0x08 -> addWithin(at, end, out, Q2931Fields.CAUSE_LOCATION, Q2931Fields.CAUSE);
            case 0x14 -> addWithin(at, end, out, Q2931Fields.CALL_STATE);
            case 0x54 -> addWithin(at, end, out, Q2931Fields.ENDPOINT);
            case 0x5A -> addWithin(at, end, out, Q2931Fields.VPCI, Q2931Fields.VCI);
            case 0x6C, 0x70 -> {
                out.add(Q2931Fields.NUMBER_PLAN, at);
                // A clear extension bit announces an octet for presentation and screening.
                int number = at + ((message.u8(at) & 0x80) == 0 ? 2 : 1);
                boolean digits = Q2931Fields.NUMBER_PLAN.read(message, at) == E164;
                if (number < end) {
                    out.add(digits ? Q2931Fields.NUMBER_DIGITS : Q2931Fields.NUMBER_BYTES, number, end - number);
                }
            }
            default -> {}
        }
    }

    private static void addWithin(int at, int end, FieldSink out, Field... fields) {
        for (Field field : fields) {
            if (at + field.offset() + field.size() <= end) {
                out.add(field, at);
            }
        }
    }

    @Override
    public void summarize(Layer layer, StringBuilder out) {
        SscopProtocol.summarizeCarrier(layer, out);
        Bytes message = layer.bytes();
        if (!Q2931Fields.MESSAGE_TYPE.fits(message, 0)) {
            out.append("Q.2931");
            return;
        }
        long type = Q2931Fields.MESSAGE_TYPE.read(message);
        String name = Q2931Labels.MESSAGES.name(type);
        out.append(name == null ? "Message " + Text.hex(type, 2) : name);
        out.append(" Call=").append(reference(message));
    }

    /** Where the last element whose header lies before the limit claims to end. */
    private static int endOfElements(Bytes message, int limit) {
        int at = HEADER;
        while (at + ELEMENT_HEADER <= limit) {
            at = after(message, at);
        }
        return at;
    }

    private static int after(Bytes message, int element) {
        return element + ELEMENT_HEADER + (int) Q2931Fields.ELEMENT_LENGTH.read(message, element);
    }
}
