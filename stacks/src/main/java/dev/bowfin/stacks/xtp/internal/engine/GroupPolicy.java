package dev.bowfin.stacks.xtp.internal.engine;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOFLOW;

import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.xtp.internal.XtpLayout;
import dev.bowfin.stacks.xtp.internal.XtpParameters;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The user's policy for a group: whom to wait for, who has fallen behind, and which losses it can bear (5.3.1, 5.3.5). */
final class GroupPolicy {
    final XtpParameters.Lagging lagging;

    private final Context context;
    private final Roster roster;
    private final int expected;
    private final int quorum;
    private final List<Address> required;
    private final boolean needsAll;
    private final long lagTime;
    private final long lagBytes;
    private @Nullable String shortfall;
    private @Nullable String doom;

    GroupPolicy(Context context, Roster roster) {
        this.context = context;
        this.roster = roster;
        Settings settings = context.settings;
        expected = settings.getInt(XtpParameters.RECEIVERS);
        quorum = settings.getInt(XtpParameters.QUORUM);
        required = settings.members();
        needsAll = settings.reliability() == XtpParameters.Reliability.ALL;
        lagging = settings.get(XtpParameters.LAGGING);
        lagTime = settings.get(XtpParameters.LAG_TIME);
        lagBytes = settings.get(XtpParameters.LAG_BYTES);
    }

    /** Why no send or close can succeed any more, though the other receivers are still served; null if they can. */
    @Nullable
    String shortfall() {
        return shortfall;
    }

    /** Why the association must be aborted; null if it can go on. */
    @Nullable
    String doom() {
        return doom;
    }

    /** Whether the user has said how many receivers there are. */
    boolean counts() {
        return expected > 0;
    }

    /** Why the group cannot start yet; null if it can. */
    @Nullable
    String absence() {
        int present = roster.active().size();
        if (present == 0) {
            return "No receiver answered the FIRST";
        }
        for (Address host : required) {
            if (roster.members().stream()
                    .noneMatch(member -> member.isAt(host) && roster.active().contains(member.peer))) {
                return "The required receiver " + host + " did not answer the FIRST";
            }
        }
        return present < expected ? "Only " + present + " of " + expected + " receivers answered the FIRST" : null;
    }

    /**
     * A receiver has ceased to be active before the stream's end.
     *
     * @param cause what it did or underwent, after "it"
     * @param excused whether that was the user's wish, or its own while it lacked nothing
     */
    void lost(Member member, String cause, boolean excused) {
        int left = roster.active().size();
        String who = loss(member, cause);
        if (context.gathering() && counts()) {
            // Another may still take its place.
            return;
        } else if (context.isOpen() && required.stream().anyMatch(member::isAt)) {
            doom = "The required " + who;
        } else if (context.isOpen() && left < quorum) {
            doom = (left == 0 ? "No receiver remains" : "Only " + left + " of a quorum of " + quorum + " remain")
                    + ". The " + who;
        } else if (needsAll && !excused && shortfall == null) {
            shortfall = "The " + who;
        }
    }

    /** A receiver that took the FIRST has come to light too late to be served. It matters if all were meant. */
    void missed(Member member, String cause) {
        if (needsAll && !counts() && shortfall == null) {
            shortfall = "The " + loss(member, cause);
        }
    }

    /** Whether a receiver that leaves now has all that it was meant to get, and is not one that was counted on. */
    boolean mayLeave(Member member) {
        Outgoing stream = context.sender.stream;
        return !stream.closing
                && member.peer.rseq >= stream.written()
                && roster.active().size() > expected;
    }

    /** The receivers that have been behind for lag-time. The LAG timer is left running for the next. */
    List<Member> laggards() {
        long best = 0;
        boolean anyFree = false;
        for (Peer peer : roster.active()) {
            best = Math.max(best, peer.rseq);
            anyFree |= !holdsUp(peer);
        }
        long now = context.wire.now;
        long earliest = Member.KEEPING_UP;
        List<Member> laggards = new ArrayList<>();
        for (Member member : roster.members()) {
            boolean behind = member.standing == Member.Standing.ACTIVE
                    && (best - member.peer.rseq > lagBytes || (anyFree && holdsUp(member.peer)));
            member.behindSince = behind ? Math.min(member.behindSince, now) : Member.KEEPING_UP;
            if (behind && now - member.behindSince >= lagTime) {
                laggards.add(member);
            } else {
                earliest = Math.min(earliest, member.behindSince);
            }
        }
        if (earliest == Member.KEEPING_UP) {
            context.timers.stop(Timer.LAG);
        } else {
            context.timers.start(Timer.LAG, now, earliest + lagTime - now);
        }
        return laggards;
    }

    /** The active receivers for which a stream that stands still is waiting. */
    List<Member> hindmost() {
        Outgoing stream = context.sender.stream;
        boolean repairs = stream.acknowledged() < stream.next();
        boolean closes = stream.acknowledged() == stream.written();
        return roster.members().stream()
                .filter(member -> member.standing == Member.Standing.ACTIVE)
                .filter(member -> repairs
                        ? member.peer.rseq <= stream.acknowledged()
                        : closes ? !member.peer.readerClosed : holdsUp(member.peer))
                .toList();
    }

    private static String loss(Member member, String cause) {
        return "receiver " + member.host() + " was lost: it " + cause;
    }

    /** Whether the group waits for this receiver's answer, or has data that its window or rate keeps back. */
    private boolean holdsUp(Peer peer) {
        Outgoing stream = context.sender.stream;
        boolean shut =
                (context.modes & NOFLOW) == 0 && peer.alloc < Math.min(stream.next() + XtpLayout.TAG, stream.written());
        return (context.sync.rounds() > 0 && !context.sync.answeredBy(peer))
                || (stream.next() < stream.written() && (shut || peer.rate.halted()));
    }
}
