package dev.bowfin.stacks.analysis;

import dev.bowfin.dissectors.Provided;
import dev.bowfin.stacks.observe.End;
import java.util.Optional;

/** User data that one end sent as a whole, such as a stream or a Transfer. */
@Provided
public interface Payload {
    Conversation conversation();

    /** The part that it belongs to, if it is not the whole conversation's. */
    Optional<Part> part();

    /** One word, such as "stream" or "write". */
    String kind();

    End from();

    /** Puts its pieces, as far as they are known now, in order. That reads nothing from the trace. */
    Content content();

    /** Only what came in the frames of one part. */
    Content content(Part part);
}
