package dev.bowfin.stacks.observe;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import java.util.function.UnaryOperator;

/** A state or variable that each end keeps, as two fields: {@code sscop.initiator.vt_s} and its twin. */
public record Variable(Field initiator, Field responder) {
    /**
     * @param set the stack's {@code NAME.analysis} set
     * @param name the last part of the field names, such as {@code vt_s}
     * @param more adds the clause, and any labels, unit or display
     */
    public static Variable declare(
            FieldSet set, String name, String title, String description, UnaryOperator<Field.Builder> more) {
        String root = set.root().name();
        String protocol = root.substring(0, root.lastIndexOf('.') + 1);
        return new Variable(
                more.apply(set.unsigned(protocol + "initiator." + name, title)).declare(description),
                more.apply(set.unsigned(protocol + "responder." + name, title)).declare(description));
    }

    public Field of(End end) {
        return end == End.INITIATOR ? initiator : responder;
    }

    public String title() {
        return initiator.title();
    }

    /** Tells what is known of each end after the frame that has just been observed. */
    @FunctionalInterface
    public interface Holder {
        /** A variable that is not set is unknown. */
        void inspect(End end, Values out);
    }

    /** Takes one end's values. */
    @FunctionalInterface
    public interface Values {
        void set(Variable variable, long value);
    }
}
