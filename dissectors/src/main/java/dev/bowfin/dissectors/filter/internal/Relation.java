package dev.bowfin.dissectors.filter.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.packet.Packet;
import java.util.Arrays;

/** A test that any, or all, of an operand's values must pass. It is false where the operand has no value. */
abstract class Relation extends Condition {
    final Operand left;
    final boolean all;

    Relation(Operand left, boolean all) {
        this.left = left;
        this.all = all;
    }

    abstract boolean passes(int index, Packet packet);

    @Override
    final boolean holds(Packet packet) {
        int count = left.load(packet);
        for (int i = 0; i < count; i++) {
            if (passes(i, packet) != all) {
                return !all;
            }
        }
        return all && count > 0;
    }

    /** A relation between two operands, of which any or all pairs of values must pass. */
    abstract static class Pairwise extends Relation {
        final Operand right;
        private int rights;

        Pairwise(Operand left, Operand right, boolean all) {
            super(left, all);
            this.right = right;
        }

        abstract boolean related(int index, int rightIndex);

        @Override
        final boolean passes(int index, Packet packet) {
            rights = index == 0 ? right.load(packet) : rights;
            for (int j = 0; j < rights; j++) {
                if (related(index, j) != all) {
                    return !all;
                }
            }
            return all && rights > 0;
        }
    }

    static final class Comparison extends Pairwise {
        private final boolean less;
        private final boolean equal;
        private final boolean greater;

        Comparison(Operand left, String sign, Operand right, boolean all) {
            super(left, right, all);
            boolean unequal = sign.startsWith("!");
            less = unequal || sign.startsWith("<");
            greater = unequal || sign.startsWith(">");
            equal = !unequal && sign.endsWith("=");
        }

        @Override
        boolean related(int index, int rightIndex) {
            int order = left.compare(index, right, rightIndex);
            return order == 0 ? equal : order < 0 ? less : greater;
        }
    }

    static final class Contains extends Pairwise {
        Contains(Operand left, Operand right, boolean all) {
            super(left, right, all);
        }

        @Override
        boolean related(int index, int rightIndex) {
            if (left.type == FieldType.TEXT) {
                String part = right.text(rightIndex);
                return !part.isEmpty() && left.text(index).contains(part);
            }
            Bytes whole = left.bytes(index);
            Bytes part = right.bytes(rightIndex);
            int length = part.length();
            if (length == 0) {
                return false;
            }
            byte[] array = whole.array();
            byte first = part.array()[part.offset()];
            for (int at = whole.offset(), last = at + whole.length() - length; at <= last; at++) {
                if (array[at] == first
                        && Arrays.equals(array, at, at + length, part.array(), part.offset(), part.offset() + length)) {
                    return true;
                }
            }
            return false;
        }
    }

    /** Membership of a set of ranges. A single member is the range from itself to itself. */
    static final class Member extends Relation {
        private final Operand[] lows;
        private final Operand[] highs;
        private final boolean inside;

        Member(Operand left, Operand[] lows, Operand[] highs, boolean inside, boolean all) {
            super(left, all);
            this.lows = lows;
            this.highs = highs;
            this.inside = inside;
        }

        @Override
        boolean passes(int index, Packet packet) {
            for (int i = 0; i < lows.length; i++) {
                boolean within = lows[i] == highs[i]
                        ? reaches(index, lows[i], 0, packet)
                        : reaches(index, lows[i], 1, packet) && reaches(index, highs[i], -1, packet);
                if (within) {
                    return inside;
                }
            }
            return !inside;
        }

        /** Whether the value equals one of the bound's, or lies on the given side of it. */
        private boolean reaches(int index, Operand bound, int side, Packet packet) {
            for (int j = 0, count = bound.load(packet); j < count; j++) {
                int order = Integer.signum(left.compare(index, bound, j));
                if (order == 0 || order == side) {
                    return true;
                }
            }
            return false;
        }
    }

    /** Arithmetic on its own, such as {@code eth.dst[0] & 1}. */
    static final class NonZero extends Relation {
        NonZero(Operand operand) {
            super(operand, false);
        }

        @Override
        boolean passes(int index, Packet packet) {
            if (left.type.isNumber()) {
                return left.number(index) != 0;
            }
            Bytes value = left.bytes(index);
            for (int i = 0; i < value.length(); i++) {
                if (value.u8(i) != 0) {
                    return true;
                }
            }
            return false;
        }
    }
}
