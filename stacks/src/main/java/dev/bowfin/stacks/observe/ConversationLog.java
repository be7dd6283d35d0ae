package dev.bowfin.stacks.observe;

import dev.bowfin.dissectors.Provided;

/** One conversation, as its observer writes it. */
@Provided
public interface ConversationLog {
    int id();

    /** Names the ends anew, once more is known of them. */
    void ends(String initiator, String responder);

    /** One word: "opening", "open", "closing", "closed", "refused" or "aborted". At first it is "unknown". */
    void state(String state);

    /** How it ended or why it failed, in one sentence without a full stop, and the frames that prove it. */
    void verdict(String sentence, int... frames);

    /** Sets a fact for people to read, such as "Timer_POLL" and "about 750 ms". Not for every frame. */
    void detail(String name, String value);

    /** Says where both ends' variables can be had. */
    void variables(Variable.Holder holder);

    /** Starts a part that the current frame is the first to show. */
    PartLog part(PartType type, long number);

    /** Starts a payload; {@code kind} is one word, such as "stream". */
    PayloadLog payload(String kind, End from);
}
