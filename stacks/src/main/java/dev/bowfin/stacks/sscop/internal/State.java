package dev.bowfin.stacks.sscop.internal;

import dev.bowfin.dissectors.sscop.internal.PduType;
import org.jspecify.annotations.Nullable;

/** The states of an SSCOP entity, in the order of their numbers (7.3). */
public enum State {
    IDLE("Idle"),
    OUTGOING_CONNECTION("Outgoing Connection Pending"),
    INCOMING_CONNECTION("Incoming Connection Pending"),
    OUTGOING_DISCONNECTION("Outgoing Disconnection Pending"),
    OUTGOING_RESYNC("Outgoing Resynchronization Pending"),
    INCOMING_RESYNC("Incoming Resynchronization Pending"),
    OUTGOING_RECOVERY("Outgoing Recovery Pending"),
    RECOVERY_RESPONSE("Recovery Response Pending"),
    INCOMING_RECOVERY("Incoming Recovery Pending"),
    READY("Data Transfer Ready");

    private static final State[] ALL = values();

    private final String title;

    State(String title) {
        this.title = title;
    }

    static State numbered(int number) {
        return ALL[number - 1];
    }

    public int number() {
        return ordinal() + 1;
    }

    String title() {
        return title;
    }

    /** The PDU that is sent on entering this state and repeated under Timer_CC; null if there is none. */
    public @Nullable PduType request() {
        return switch (this) {
            case OUTGOING_CONNECTION -> PduType.BGN;
            case OUTGOING_DISCONNECTION -> PduType.END;
            case OUTGOING_RESYNC -> PduType.RS;
            case OUTGOING_RECOVERY -> PduType.ER;
            default -> null;
        };
    }

    /** Whether a connection has been established and its release has not begun. */
    public boolean connected() {
        return number() >= OUTGOING_RESYNC.number();
    }

    public boolean recovering() {
        return this == OUTGOING_RECOVERY || this == RECOVERY_RESPONSE || this == INCOMING_RECOVERY;
    }

    /** Whether a PDU's N(SQ) is compared with VR(SQ), and so taken into it. */
    public boolean testsSequenceOf(PduType type) {
        return type == PduType.BGN
                || (type == PduType.RS && connected())
                || (type == PduType.ER && (recovering() || this == READY));
    }

    @Override
    public String toString() {
        return number() + " (" + title + ")";
    }
}
