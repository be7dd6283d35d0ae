package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.stacks.observe.End;
import org.jspecify.annotations.Nullable;

/**
 * The time between two restarts of a connection's numbers. Each end enters the next epoch with its own BGN, RS or ER,
 * or its answer to one, so for a round trip the two ends are in different epochs.
 */
final class Epoch {
    static final String RECOVERY = "the recovery";
    static final String RESYNCHRONIZATION = "the resynchronization";
    static final String UNSEEN = "the numbers began again";

    final int index;
    /** What began it, for messages. */
    final String occasion;

    @Nullable
    Epoch next;

    private ObservedNumbering initiator;
    private ObservedNumbering responder;
    private boolean concluded;

    /** @param late whether the trace lacks its start, so that its numbers are not known */
    Epoch(ObservedConnection connection, int index, String occasion, boolean late) {
        this.index = index;
        this.occasion = occasion;
        this.initiator = new ObservedNumbering(connection.side(End.INITIATOR), late);
        this.responder = new ObservedNumbering(connection.side(End.RESPONDER), late);
    }

    ObservedNumbering of(ObservedEnd sender) {
        return sender.end == End.INITIATOR ? initiator : responder;
    }

    /** Adds an epoch after the latest. */
    Epoch extend(String why) {
        Epoch last = this;
        while (last.next != null) {
            last = last.next;
        }
        Epoch added = new Epoch(initiator.sender.connection, last.index + 1, why, false);
        last.next = added;
        return added;
    }

    /** Gives a later epoch an end's numbering that has turned out to belong there, and keeps an empty one. */
    void handOver(ObservedEnd sender, Epoch later) {
        ObservedNumbering moving = of(sender);
        ObservedNumbering empty = later.of(sender);
        empty.base = moving.base;
        moving.credit.excuse();
        if (empty.credit.limit() != ObservedNumbering.UNKNOWN) {
            moving.credit.grant(empty.credit.limit(), 0);
        }
        if (!sender.connection.follows(moving.lastPollFrame(), moving.original(moving.seen.nextHeld(0)))) {
            // Its POLLs so far were of the old numbering.
            moving.polls.clear();
            moving.vtPs = 0;
            moving.vtPa = 0;
        }
        put(empty);
        later.put(moving);
    }

    /** Drops every accusation that rests on its frames. */
    void withdrawAccusations() {
        initiator.withdrawAccusations();
        responder.withdrawAccusations();
    }

    /**
     * Reports what it leaves open, once.
     *
     * @param ending what ended it, such as "the release"; null for the end of the trace
     * @param disruptive whether that was no user's choice
     */
    void conclude(@Nullable String ending, boolean disruptive) {
        if (!concluded) {
            concluded = true;
            Leftovers.report(initiator, ending, disruptive);
            Leftovers.report(responder, ending, disruptive);
        }
    }

    private void put(ObservedNumbering numbering) {
        if (numbering.sender.end == End.INITIATOR) {
            initiator = numbering;
        } else {
            responder = numbering;
        }
    }
}
