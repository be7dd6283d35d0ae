package dev.bowfin.stacks.xtp.internal.engine;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.EDGE;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.SREQ;

import dev.bowfin.dissectors.xtp.internal.XtpView;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.xtp.internal.Rate;
import dev.bowfin.stacks.xtp.internal.Rules;

/** What a context knows of another: the far end of a unicast association, or one receiver of a group. */
final class Peer {
    final Route route;
    /** The key that names it in packets from here. */
    long key;
    /** The position up to which it has acknowledged this end's stream. */
    long rseq;

    long alloc;
    int echo;
    /** What it accepts. */
    Rate rate = Rate.FREE;
    /** Whether it has answered the traffic specification on offer. */
    boolean negotiated = true;

    boolean readerClosed;
    /** Whether it has gone after closing its reader, so that no answer is due from it. */
    boolean done;
    /** Its rcvd_sync (2.2.6). */
    int rcvdSync;

    private boolean heard;
    private boolean reported;
    private boolean edge;

    Peer(Route route, long key, long alloc) {
        this.route = route;
        this.key = key;
        this.alloc = alloc;
    }

    /** Whether a packet with this sync is older than one that has arrived. */
    boolean supersedes(int sync) {
        return heard && Rules.older(sync, rcvdSync);
    }

    /** Whether a packet's sync shows that a request before it has not arrived. */
    boolean missedBefore(XtpView packet) {
        return Rules.older(rcvdSync + (packet.has(SREQ) ? 1 : 0), packet.sync());
    }

    /** Takes the sync and EDGE of any packet, and returns whether it asks for a control packet now (3.3). */
    boolean hear(XtpView packet) {
        rcvdSync = supersedes(packet.sync()) ? rcvdSync : packet.sync();
        heard = true;
        boolean toggled = packet.has(EDGE) != edge;
        edge ^= toggled;
        return toggled || packet.has(SREQ);
    }

    /** Takes a report's window, unless a later report has overtaken it. Returns whether it did. */
    boolean report(long received, long limit, int echoed) {
        if (reported && (received < rseq || Rules.older(echoed, echo))) {
            return false;
        }
        alloc = reported && received == rseq && echoed == echo ? Math.max(alloc, limit) : limit;
        rseq = Math.max(rseq, received);
        echo = echoed;
        reported = true;
        return true;
    }
}
