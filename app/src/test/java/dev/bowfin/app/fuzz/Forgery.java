package dev.bowfin.app.fuzz;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldNode;
import dev.bowfin.dissectors.internal.InternetChecksum;
import dev.bowfin.dissectors.lastport.internal.LastportFields;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.st.internal.StFields;
import dev.bowfin.dissectors.testing.Dissect;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.dissectors.xtp.internal.XtpFields;
import dev.bowfin.dissectors.xtp.internal.XtpLayout;
import dev.bowfin.stacks.Stack;
import java.util.List;

/** Changes one field of a message to a value that is likely to matter, and makes its checksum right again. */
final class Forgery {
    private final Stack stack;
    private final Packet packet;

    Forgery(Stack stack) {
        this.stack = stack;
        this.packet = Dissection.of(Trace.of("forgery", List.of()), Dissect.bare(stack.name()))
                .packet();
    }

    /** Returns a copy, changed as the step says. */
    Bytes change(Bytes message, Step step) {
        Bytes copy = message.copy();
        if (step.get(Step.CHANGE) == 0) {
            return copy;
        }
        List<FieldNode> numbers = packet.parse(Frame.of(LinkType.USER0, 0, copy)).tree().nodes().stream()
                .filter(node -> node.source() == 0 && node.field().type().isNumber())
                .filter(node -> node.bytes().length() > 0 && node.bytes().length() <= Long.BYTES)
                .toList();
        if (!numbers.isEmpty()) {
            FieldNode node = numbers.get(step.get(Step.FIELD) % numbers.size());
            Field field = node.field().at(node.start(), node.bytes().length());
            field.write(copy, changed(field.read(copy), field.bits(), step.get(Step.CHANGE)));
        }
        return copy;
    }

    /** Gives a message the length field and checksum that a careful sender would, or says that it has no checksum. */
    Bytes repair(Bytes message) {
        switch (stack.name()) {
            case "st" -> {
                if (message.length() >= StFields.HEADER_LENGTH) {
                    StFields.CKSUM.write(message, 0);
                }
            }
            case "xtp" -> {
                if (message.length() >= XtpLayout.HEADER) {
                    XtpFields.DLEN.write(message, message.length() - XtpLayout.HEADER);
                    XtpFields.CHECK.write(message, 0);
                    int sum = InternetChecksum.sum(message, 0, (int) XtpLayout.checked(message));
                    XtpFields.CHECK.write(message, InternetChecksum.complement(sum));
                }
            }
            case "lastport" -> {
                if (LastportFields.CHECKSUMMED.fits(message, 0)) {
                    LastportFields.CHECKSUMMED.write(message, false);
                    LastportFields.LENGTH.write(message, message.length());
                }
            }
            default -> {
                // SSCOP leaves error detection to AAL5.
            }
        }
        return message;
    }

    private static long changed(long value, int bits, int code) {
        int amount = code & 0x1F;
        long power = 1L << (bits - 1 - amount * (bits > Integer.SIZE ? 2 : 1) % bits);
        return switch (code >> 5) {
            case 0 -> value + amount;
            case 1 -> value - 1 - amount;
            case 2 -> amount < 16 ? amount / 4 : amount * 2L - 2;
            case 3 -> -1 - amount / 4;
            case 4 -> value + power;
            case 5 -> value + power - 1;
            case 6 -> power;
            default -> power - 1;
        };
    }
}
