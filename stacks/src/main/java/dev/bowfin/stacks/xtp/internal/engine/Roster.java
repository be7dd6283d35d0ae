package dev.bowfin.stacks.xtp.internal.engine;

import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.xtp.internal.XtpParameters;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A transmitter's table of receivers (5.3.3), and the way from a control packet to its sender. Only a TCNTL names its
 * context, and a host may have several (5.3.2). So each of those is asked under its return key with a sync that no
 * other sees, and is known by its echo.
 */
final class Roster {
    private static final int MOST_POLLS = 4 * XtpParameters.MOST_RECEIVERS;

    private final List<Member> members = new ArrayList<>();
    private final Map<Route, List<Member>> hosts = new HashMap<>();
    private final List<Peer> active = new ArrayList<>();
    private final Map<Integer, Member> polls = new LinkedHashMap<>();

    /** In the order of their coming, with those that have gone. */
    List<Member> members() {
        return members;
    }

    /** The peers whose reports count. */
    List<Peer> active() {
        return active;
    }

    List<Member> on(Route host) {
        return hosts.getOrDefault(host, List.of());
    }

    boolean sharesHost(Member member) {
        return on(member.peer.route).size() > 1;
    }

    boolean hasSharedHost() {
        return hosts.size() < members.size();
    }

    @Nullable
    Member named(Route host, long key) {
        return on(host).stream()
                .filter(member -> member.peer.key == key)
                .findFirst()
                .orElse(null);
    }

    /** The member that has just given its return key, which may be one that had given none; null for a stranger. */
    @Nullable
    Member name(Route host, long key) {
        Member known = named(host, key);
        for (Member member : known == null ? on(host) : List.<Member>of()) {
            if (!member.isNamed()) {
                member.peer.key = key;
                return member;
            }
        }
        return known;
    }

    /** The member that sent an unnamed packet which reflects this sync; null if that cannot be told. */
    @Nullable
    Member answering(Route host, int sync) {
        List<Member> there = on(host);
        Member member = there.size() == 1 ? there.get(0) : polls.get(sync);
        return member != null && member.peer.route.equals(host) ? member : null;
    }

    void polled(Member member, int sync) {
        if (polls.size() == MOST_POLLS) {
            polls.remove(polls.keySet().iterator().next());
        }
        polls.put(sync, member);
    }

    /** Whether another member fits, if need be in the place of one that has gone. */
    boolean makeRoom() {
        if (members.size() >= XtpParameters.MOST_RECEIVERS) {
            members.stream()
                    .filter(member -> !member.isPresent() && !member.peer.done)
                    .findFirst()
                    .ifPresent(this::forget);
        }
        return members.size() < XtpParameters.MOST_RECEIVERS;
    }

    void add(Member member) {
        members.add(member);
        hosts.computeIfAbsent(member.peer.route, first -> new ArrayList<>()).add(member);
        if (member.standing == Member.Standing.ACTIVE) {
            active.add(member.peer);
        }
    }

    /** Gives a member another standing than active. */
    void move(Member member, Member.Standing standing) {
        member.standing = standing;
        member.peer.done = standing == Member.Standing.COMPLETE;
        if (!member.peer.done) {
            active.remove(member.peer);
        }
    }

    private void forget(Member member) {
        members.remove(member);
        hosts.computeIfPresent(
                member.peer.route, (same, there) -> there.remove(member) && there.isEmpty() ? null : there);
    }
}
