package dev.bowfin.dissectors.packet;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.field.Draft;
import dev.bowfin.dissectors.field.Field;
import java.util.List;

/** Builds a protocol's messages, wrong ones too, from field values. */
public interface Composer {
    /** Every kind of message that it can build. */
    List<Template> templates();

    /**
     * Builds the message. A field with no value gets a sensible one: lengths, padding and checksums are worked out,
     * and the rest are zero or the protocol's constant. A value that is given is written as it is.
     */
    Bytes build(Draft draft);

    /**
     * Like {@link #build}, but loses nothing silently.
     *
     * @throws Problem if the draft has a value for which the message has no place
     */
    default Bytes compose(Draft draft) {
        Draft fresh = draft.copy();
        Bytes message = build(fresh);
        if (!fresh.unused().isEmpty()) {
            throw new Problem(
                    "This message has no field " + fresh.unused().get(0).name(),
                    "Leave it out, or choose another kind of message");
        }
        return message;
    }

    /**
     * A kind of message.
     *
     * @param name one word, as scenarios write it: {@code SD}, {@code Clear_To_Send}
     * @param identity the values that make a message this kind; copy it before adding to it
     * @param fields what a person would fill in, in wire order
     * @param derived what is worked out unless it is given
     */
    record Template(String name, Draft identity, List<Field> fields, List<Field> derived) {}
}
