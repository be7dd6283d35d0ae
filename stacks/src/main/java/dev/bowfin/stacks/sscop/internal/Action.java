package dev.bowfin.stacks.sscop.internal;

import dev.bowfin.dissectors.sscop.internal.PduType;
import org.jspecify.annotations.Nullable;

/** One step of a transition. Entering states 2, 4, 5 and 7 sends their own PDU, which needs no step. */
public enum Action {
    SEND_BGAK(PduType.BGAK),
    SEND_BGREJ(PduType.BGREJ),
    SEND_ENDAK(PduType.ENDAK),
    SEND_RSAK(PduType.RSAK),
    SEND_ERAK(PduType.ERAK),
    /** One END with the source bit set, with no wait for ENDAK. */
    SEND_END(PduType.END),
    /** The PDU that Timer_CC is guarding, once more. */
    REPEAT_REQUEST(null),
    ESTABLISH_INDICATION(null),
    ESTABLISH_CONFIRM(null),
    /** With the source and SSCOP-UU that the received PDU gives. */
    RELEASE_INDICATION(null),
    /** With SSCOP as the source. */
    ABORT_INDICATION(null),
    RELEASE_CONFIRM(null),
    RESYNC_INDICATION(null),
    RESYNC_CONFIRM(null),
    RECOVER_INDICATION(null),
    UNITDATA_INDICATION(null),
    /** Restarts Timer_NO-RESPONSE. */
    PEER_IS_ALIVE(null),
    /** Hands the PDU to the transmitter or the receiver. */
    TRANSFER(null);

    private final @Nullable PduType sends;

    Action(@Nullable PduType sends) {
        this.sends = sends;
    }

    public @Nullable PduType sends() {
        return sends;
    }
}
