package dev.bowfin.dissectors.filter.internal;

import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.packet.Protocol;

/** A part of a filter that is true or false of a frame. */
abstract class Condition {
    abstract boolean holds(Packet packet);

    static final class Not extends Condition {
        private final Condition negated;

        Not(Condition negated) {
            this.negated = negated;
        }

        @Override
        boolean holds(Packet packet) {
            return !negated.holds(packet);
        }
    }

    /** "and" if all must hold, otherwise "or". */
    static final class Junction extends Condition {
        private final Condition[] parts;
        private final boolean all;

        Junction(Condition[] parts, boolean all) {
            this.parts = parts;
            this.all = all;
        }

        @Override
        boolean holds(Packet packet) {
            for (Condition part : parts) {
                if (part.holds(packet) != all) {
                    return !all;
                }
            }
            return all;
        }
    }

    static final class Xor extends Condition {
        private final Condition[] parts;

        Xor(Condition[] parts) {
            this.parts = parts;
        }

        @Override
        boolean holds(Packet packet) {
            boolean odd = false;
            for (Condition part : parts) {
                odd ^= part.holds(packet);
            }
            return odd;
        }
    }

    static final class Present extends Condition {
        private final Operand operand;

        Present(Operand operand) {
            this.operand = operand;
        }

        @Override
        boolean holds(Packet packet) {
            return operand.load(packet) > 0;
        }
    }

    /** A protocol's name on its own, which needs no field to be extracted. */
    static final class HasLayer extends Condition {
        private final Protocol protocol;

        HasLayer(Protocol protocol) {
            this.protocol = protocol;
        }

        @Override
        boolean holds(Packet packet) {
            return packet.layer(protocol) != null;
        }
    }

    /** The usual case: an unsigned field against a constant. Every comparison is a range, or the outside of one. */
    static final class FieldInRange extends Condition {
        private final FieldOperand field;
        private final long low;
        private final long width;
        private final boolean inside;
        private final boolean all;

        FieldInRange(FieldOperand field, long low, long high, boolean inside, boolean all) {
            this.field = field;
            this.low = low;
            this.width = high - low;
            this.inside = inside;
            this.all = all;
        }

        @Override
        boolean holds(Packet packet) {
            int count = field.load(packet);
            for (int i = 0; i < count; i++) {
                boolean passes = (Long.compareUnsigned(field.number(i) - low, width) <= 0) == inside;
                if (passes != all) {
                    return passes;
                }
            }
            return all && count > 0;
        }
    }
}
