package dev.bowfin.dissectors.filter.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Packet;

/**
 * An operator applied to every pair of its operands' values. There is no result where it would divide by zero or go
 * beyond 64 bits, or below zero with unsigned operands.
 */
final class Arithmetic extends Computed {
    private static final int MAX_RESULTS = 65_536;

    private final Syntax source;
    private final char sign;
    private final Operand left;
    private final Operand right;

    Arithmetic(Syntax source, char sign, FieldType type, Operand left, Operand right) {
        super(type, sign == '&' ? left.field : null);
        this.source = source;
        this.sign = sign;
        this.left = left;
        this.right = right;
    }

    @Override
    void compute(Packet packet) {
        int lefts = left.load(packet);
        int rights = lefts == 0 ? 0 : right.load(packet);
        if ((long) lefts * rights > MAX_RESULTS) {
            throw source.problem(
                    "The arithmetic has more than " + Text.count(MAX_RESULTS, "result") + " in frame "
                            + packet.frame().number(),
                    "Use min() or max() on fields that occur many times");
        }
        for (int i = 0; i < lefts; i++) {
            for (int j = 0; j < rights; j++) {
                if (type.isBytes()) {
                    mask(left.bytes(i), right.bytes(j));
                } else if (sign == '&') {
                    add(left.number(i) & right.number(j));
                } else if (signed()) {
                    signedResult(left.number(i), right.number(j));
                } else {
                    unsignedResult(left.number(i), right.number(j));
                }
            }
        }
    }

    private void mask(Bytes a, Bytes b) {
        Bytes result = addBytes(Math.min(a.length(), b.length()));
        for (int i = 0; i < result.length(); i++) {
            result.put(i, 1, a.u8(i) & b.u8(i));
        }
    }

    private void signedResult(long a, long b) {
        boolean defined = switch (sign) {
            case '+' -> ((a ^ (a + b)) & (b ^ (a + b))) >= 0;
            case '-' -> ((a ^ b) & (a ^ (a - b))) >= 0;
            case '*' -> Math.multiplyHigh(a, b) == (a * b) >> 63;
            default -> b != 0;
        };
        if (defined) {
            add(sign == '/' ? a / b : sign == '%' ? a % b : wrapped(a, b));
        }
    }

    private void unsignedResult(long a, long b) {
        boolean defined = switch (sign) {
            case '+' -> Long.compareUnsigned(a + b, a) >= 0;
            case '-' -> Long.compareUnsigned(a, b) >= 0;
            case '*' -> Math.multiplyHigh(a, b) + (a >> 63 & b) + (b >> 63 & a) == 0;
            default -> b != 0;
        };
        if (defined) {
            add(sign == '/' ? Long.divideUnsigned(a, b) : sign == '%' ? Long.remainderUnsigned(a, b) : wrapped(a, b));
        }
    }

    private long wrapped(long a, long b) {
        return sign == '+' ? a + b : sign == '-' ? a - b : a * b;
    }
}
