package dev.bowfin.dissectors.filter.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Packet;

/**
 * An operator applied to every pair of its operands' values. As in Wireshark, a result may be below zero. There
 * is none beyond 64 bits, or on dividing by zero.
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
                } else if (sign == '+' || sign == '-') {
                    sum(left.negative(i), left.magnitude(i), right.negative(j) != (sign == '-'), right.magnitude(j));
                } else {
                    scale(left.negative(i), left.magnitude(i), right.negative(j), right.magnitude(j));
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

    private void sum(boolean aNegative, long a, boolean bNegative, long b) {
        if (aNegative != bNegative) {
            boolean bLarger = Long.compareUnsigned(a, b) < 0;
            add(bLarger ? bNegative : aNegative, bLarger ? b - a : a - b);
        } else if (Long.compareUnsigned(a + b, a) >= 0) {
            add(aNegative, a + b);
        }
    }

    private void scale(boolean aNegative, long a, boolean bNegative, long b) {
        if (sign == '*') {
            long overflow = Math.multiplyHigh(a, b) + (a >> 63 & b) + (b >> 63 & a);
            if (overflow == 0) {
                add(aNegative != bNegative, a * b);
            }
        } else if (b != 0 && sign == '/') {
            add(aNegative != bNegative, Long.divideUnsigned(a, b));
        } else if (b != 0) {
            add(aNegative, Long.remainderUnsigned(a, b));
        }
    }
}
