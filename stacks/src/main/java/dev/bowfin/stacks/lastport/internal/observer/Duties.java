package dev.bowfin.stacks.lastport.internal.observer;

import dev.bowfin.stacks.lastport.internal.LastportFindings;
import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Omissions;

/** What the two ends of an association owe each other time and again. Loss explains one omission, but not many. */
final class Duties {
    /** The client's: each retry has a new sequence number (2.2.4). */
    final Omissions newSequence = new Omissions();
    /** The client's: a transaction whose response does not come is tried again (2.3.1). */
    final Omissions retry = new Omissions();
    /** The client's: after a Resync Response it waits for its long timer (2.1.4). */
    final Omissions patience = new Omissions();
    /** The server's: a Resync Response before the short timer ends (2.1.4). */
    final Omissions resync = new Omissions();
    /** The server's: a request whose checksum is wrong is dropped (appendix A). */
    final Omissions verification = new Omissions();

    private final Scene scene;
    /** For each end, its first Disconnect or Stop; 0 if it has sent none. */
    private final int[] haltedIn = new int[2];

    private final int[] sinceHalt = new int[2];
    private boolean renumbered;

    Duties(Scene scene) {
        this.scene = scene;
    }

    /** What comes now may be of a new association with the same ids. */
    void onRenumbered() {
        renumbered |= haltedIn[0] + haltedIn[1] > 0;
    }

    void onHalt(End end) {
        haltedIn[end.ordinal()] = haltedIn[end.ordinal()] == 0 ? scene.frame : haltedIn[end.ordinal()];
    }

    /**
     * Takes the first segment of a request or response whose number follows on from its slot's last. Tables 5-6 and
     * 5-7 let an end send those only while it is Running.
     *
     * @param began when its try began
     * @param numberedSince the first frame of its slot; 0 if the capture may have missed a new connect
     */
    void onTransaction(End sender, long began, int numberedSince) {
        int halt = haltedIn[sender.ordinal()];
        // One request may have been delayed; a response to a request that came after the halt cannot have been.
        if (halt > 0
                && !renumbered
                && began - scene.recorder.time(halt) >= 2 * Scene.IN_FLIGHT
                && ++sinceHalt[sender.ordinal()] == (sender == End.INITIATOR ? 2 : 1)) {
            scene.blameIf(
                    numberedSince > 0 && numberedSince < halt,
                    LastportFindings.AFTER_DISCONNECT,
                    "The " + (sender == End.INITIATOR ? "client" : "server")
                            + " goes on with transactions after it has ended the association",
                    halt);
        }
    }

    void settle(ObservedAssociation association) {
        ConversationLog log = association.log;
        String client = association.nameOf(End.INITIATOR);
        String server = association.nameOf(End.RESPONDER);
        newSequence.settle(
                log, LastportFindings.SAME_SEQUENCE, End.INITIATOR, client + " kept the sequence number in", "retries");
        retry.settle(
                log, LastportFindings.NO_RETRY, End.INITIATOR, client + " went on without a retry after", "timeouts");
        patience.settle(
                log,
                LastportFindings.RESYNC_IGNORED,
                End.INITIATOR,
                client + " did not wait for its long timer after",
                "Resync Responses");
        resync.settle(
                log,
                LastportFindings.NO_RESYNC,
                End.RESPONDER,
                server + " sent no Resync Response for",
                "slow transactions");
        verification.settle(
                log,
                LastportFindings.DAMAGE_ACCEPTED,
                End.RESPONDER,
                server + " answered",
                "requests with a wrong checksum");
    }
}
