package dev.bowfin.stacks.st.internal.observer;

import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.st.internal.StFindings;

/** Something that an end has to do again and again, where a single lapse may be the link's or the capture's. */
enum Duty {
    ANSWER_STATE(StFindings.UNANSWERED, "sent no Request_State_Response for", "requests for its state"),
    COMPLETE_FETCH_OP(StFindings.UNANSWERED, "sent no FetchOp_Complete for", "FetchOps that were answered"),
    SEND_BLOCK(StFindings.UNANSWERED, "sent no Data for", "repeated Clear_To_Sends"),
    SEND_ONCE(StFindings.UNASKED_BLOCK, "had no new Clear_To_Send when it began", "Blocks, which it had sent before"),
    AWAIT_CLEAR_TO_SEND(StFindings.UNASKED_BLOCK, "had no Clear_To_Send yet when it began", "Blocks"),
    AWAIT_SLOTS(StFindings.SLOTS_EXCEEDED, "had used up its Slots before", "reports of free Slots"),
    EXPOSE_IN_ORDER(StFindings.BLOCK_ORDER, "went back to a lower B_num, without Out_of_Order, in", "Clear_To_Sends"),
    NUMBER_PUTS(StFindings.ALIAS_PUT, "skipped a B_num before", "Puts"),
    RAISE_IDS(StFindings.ALIAS_SEQUENCE_ID, "gave a lower identifier than before to", "sequences"),
    SEAL_CONTROL(StFindings.BAD_CKSUM, "has a wrong checksum on", "Control operations"),
    SEAL_DATA(StFindings.BAD_CKSUM, "has a wrong checksum on", "segments");

    final FindingType type;
    final String lapse;
    final String occasions;

    Duty(FindingType type, String lapse, String occasions) {
        this.type = type;
        this.lapse = lapse;
        this.occasions = occasions;
    }

    /** Whether it is about checksums, of which a link can spoil any share but hardly all. */
    boolean seals() {
        return this == SEAL_CONTROL || this == SEAL_DATA;
    }
}
