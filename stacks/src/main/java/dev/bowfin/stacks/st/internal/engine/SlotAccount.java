package dev.bowfin.stacks.st.internal.engine;

import static dev.bowfin.dissectors.st.internal.StFields.NONE;
import static dev.bowfin.dissectors.st.internal.StFields.NO_SLOT_ACCOUNTING;

/**
 * Slot accounting in both directions (5.2.5). The Sync of a solicitation is the count of Slots used so far, so its
 * echo tells which operations the answer has yet to see.
 */
final class SlotAccount {
    private final int own;
    private int peers;
    private int reported;
    private long used;
    private long limit;
    private long answered;
    private int taken;

    SlotAccount(int own) {
        this.own = own;
    }

    void open(int peers) {
        this.peers = peers;
        this.reported = peers;
        this.limit = peers;
    }

    /** A lower bound on the peer's free Slots. */
    long free() {
        return peers == NO_SLOT_ACCOUNTING ? NO_SLOT_ACCOUNTING : limit - used;
    }

    /** Whether data movement can have a Slot and leave one in reserve. */
    boolean available() {
        return free() > 1;
    }

    /** Whether it is time to ask for more. */
    boolean low() {
        return !available() || 2 * free() < reported;
    }

    void use() {
        used++;
    }

    /** The Sync for a solicitation that is the next operation to use a Slot. */
    long nextSync() {
        return (used + 1) & NONE;
    }

    /** The Sync of a solicitation that was the latest operation to use a Slot. */
    long lastSync() {
        return used & NONE;
    }

    /** Takes a Request_State_Response. Returns false if this end never sent its Sync. */
    boolean update(long sync, int slots) {
        long solicited = used - ((used - sync) & NONE);
        if (solicited <= 0) {
            return false;
        }
        if (solicited > answered && slots != NO_SLOT_ACCOUNTING) {
            answered = solicited;
            reported = slots;
            limit = solicited + slots;
        }
        return true;
    }

    /** Charges an operation from the peer. Returns false if it is more than the peer was told there is room for. */
    boolean take() {
        taken = Math.min(taken, own) + 1;
        return own == NO_SLOT_ACCOUNTING || taken <= own;
    }

    /** Every header has been dealt with by the time that a report is made, so all Slots are free. */
    int report() {
        taken = 0;
        return own;
    }
}
