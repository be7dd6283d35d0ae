package dev.bowfin.stacks.xtp.internal.engine;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.DREQ;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.END;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.MULTI;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.RCLOSE;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.SREQ;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.xtp.internal.XtpDiagnostic;
import dev.bowfin.dissectors.xtp.internal.XtpLayout;
import dev.bowfin.dissectors.xtp.internal.XtpTraffic;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.dissectors.xtp.internal.XtpView;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.xtp.internal.ContextState;
import dev.bowfin.stacks.xtp.internal.Profile;
import dev.bowfin.stacks.xtp.internal.Rate;
import dev.bowfin.stacks.xtp.internal.Rules;
import dev.bowfin.stacks.xtp.internal.StateTable.ContextEvent;
import dev.bowfin.stacks.xtp.internal.StateTable.StreamEvent;
import dev.bowfin.stacks.xtp.internal.StreamState;
import dev.bowfin.stacks.xtp.internal.XtpParameters;
import dev.bowfin.stacks.xtp.internal.XtpServices;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The sending context of a multicast association, and its group management policy (5.3). */
final class Transmitter extends Context {

    /** FIRSTs that are sent to find an unknown number of receivers. */
    private static final int CALLS = 3;
    /** Rounds of a handshake that go to the group; later ones go to each receiver that is still silent. */
    private static final int GROUP_ROUNDS = 2;

    /** CNTL and ECNTL do not name their sender's context, so the receivers on one host count as one. */
    private final Map<Route, Member> members = new LinkedHashMap<>();

    private final List<Peer> active = new ArrayList<>();
    private final int expected;
    private boolean shrunk;

    Transmitter(Start start) {
        super(start);
        expected = settings.getInt(XtpParameters.RECEIVERS);
        machine.onInput(StreamEvent.SIMPLEX);
    }

    private enum Standing {
        ACTIVE,
        PASSIVE,
        LEFT,
        EJECTED
    }

    private static final class Member {
        final Peer peer;
        /** The position at which it came in. */
        final long start;

        final Set<Long> contexts = new HashSet<>();
        Standing standing;
        int ends;

        Member(Peer peer, long start, Standing standing) {
            this.peer = peer;
            this.start = start;
            this.standing = standing;
        }
    }

    @Override
    List<Peer> peers() {
        return active;
    }

    @Override
    long key() {
        return ownKey;
    }

    @Override
    boolean gathering() {
        return is(ContextState.OPENING) || is(ContextState.UNSENT);
    }

    /** With many lossy receivers, no one round reaches all. */
    @Override
    boolean takesAnyRound() {
        return true;
    }

    @Override
    void announce(int options, @Nullable XtpTraffic traffic) {
        control(route, ownKey, 0, options, traffic);
    }

    @Override
    void receive(Route from, boolean toGroup, XtpView packet, XtpType type) {
        heard = true;
        if (!type.isControl() || !packet.has(MULTI)) {
            refuse(
                    members.get(from),
                    packet,
                    type.isControl() ? XtpDiagnostic.OPTIONS_REFUSED : XtpDiagnostic.IMPROPER_STATE);
            return;
        }
        Member member = identify(from, packet, type);
        Peer peer = member != null ? member.peer : new Peer(from, ownKey, 0);
        boolean stale = peer.supersedes(packet.sync());
        boolean asked = peer.hear(packet) || packet.has(DREQ);
        if (packet.has(END)) {
            if (member != null && isLive() && !stale && ++member.ends >= member.contexts.size()) {
                shrunk |= !packet.has(RCLOSE);
                remove(member, Standing.LEFT, "It left");
            }
        } else if (is(ContextState.ZOMBIE) || member == null || member.standing == Standing.EJECTED) {
            if (asked || isLive()) {
                answer(peer, END, null);
            }
            if (is(ContextState.ZOMBIE)) {
                linger();
            }
        } else if (member.standing != Standing.LEFT && (stale || take(member, packet, type)) && asked) {
            sender.combine();
            answer(peer, 0, type == XtpType.TCNTL ? negotiation.response() : null);
        }
    }

    /** Answers a request to join (5.3.4). */
    void join(Route from, XtpView packet) {
        long joiner = packet.seq();
        Member member = members.get(from);
        if (member == null || !member.contexts.contains(joiner)) {
            int refusal = judge(packet, member == null);
            if (refusal != 0) {
                wire.refuse(from, joiner, packet, XtpDiagnostic.JOIN_REFUSED, refusal);
                return;
            }
            if (member != null) {
                remove(member, Standing.LEFT, "It joined again");
            }
            boolean counts =
                    profile.acknowledged() && settings.get(XtpParameters.ADMIT) == XtpParameters.Admission.ACTIVE;
            member = admit(from, joiner, sender.stream.next(), counts);
            member.peer.echo = sync.savedSync();
            member.peer.rate = Rate.in(packet.traffic(XtpType.JOIN));
            sender.combine();
        } else if (member.standing == Standing.EJECTED || member.standing == Standing.LEFT) {
            wire.refuse(from, joiner, packet, XtpDiagnostic.JOIN_REFUSED, XtpDiagnostic.JOIN_DENIED);
            return;
        }
        // A repeated answer names the same position, from which the data is still held.
        wire.encoder
                .header(
                        XtpType.JOIN,
                        ownKey,
                        modes | MULTI | RCLOSE,
                        sort,
                        sync.savedSync(),
                        wire.origin + member.start)
                .address(address)
                .traffic(negotiation.response());
        wire.send(from);
    }

    /** @throws Problem if there is no such receiver */
    void eject(Address host) {
        List<Member> found = members.values().stream()
                .filter(member ->
                        member.peer.route.peer().withPort(Address.NO_PORT).equals(host))
                .filter(member -> member.standing == Standing.ACTIVE || member.standing == Standing.PASSIVE)
                .toList();
        if (found.isEmpty()) {
            throw new Problem(host + " is not a receiver of this group", "Give the address of one that has joined");
        }
        found.forEach(member -> eject(member, "It was ejected"));
    }

    @Override
    void diagnosed(Route from, XtpView packet) {
        Member member = members.get(from);
        if (member == null || !isLive()) {
            return;
        }
        if (XtpDiagnostic.aborts(packet.code())) {
            shrunk |= !member.peer.readerClosed;
            remove(member, Standing.LEFT, "It says " + XtpDiagnostic.words(packet.code(), packet.val()));
        } else {
            advise(packet);
        }
    }

    @Override
    void probe() {
        if (is(ContextState.OPENING) && expected == 0 && sync.rounds() >= CALLS && !active.isEmpty()) {
            open();
        } else if (is(ContextState.OPENING)) {
            sendFirst(true);
        } else if (sync.rounds() <= GROUP_ROUNDS) {
            ask();
        } else {
            // Only this reaches a zombie, whose END may have been lost (5.3.10).
            silent().forEach(peer -> answer(peer, SREQ, negotiation.isOpen() ? negotiation.offer() : null));
        }
    }

    @Override
    void giveUp() {
        if (is(ContextState.OPENING)) {
            abort(
                    active.isEmpty()
                            ? "No receiver answered the FIRST"
                            : "Only " + active.size() + " of " + expected + " receivers answered the FIRST");
            return;
        }
        for (Peer peer : silent()) {
            if (peer.readerClosed) {
                peer.echo = sync.savedSync();
            } else {
                eject(Objects.requireNonNull(members.get(peer.route)), "It did not answer the synchronizing handshake");
            }
        }
        sync.complete();
    }

    @Override
    void settle() {
        if (is(ContextState.OPENING) && expected > 0 && active.size() >= expected) {
            open();
        }
        // Checked first, because with no receiver left every byte would count as acknowledged.
        if (isOpen() && shrunk && profile.acknowledged() && active.size() < settings.get(XtpParameters.QUORUM)) {
            abort(
                    active.isEmpty()
                            ? "No receiver remains"
                            : "Only " + Text.count(active.size(), "receiver") + " of the quorum remain");
        }
        shrunk = false;
        super.settle();
    }

    @Override
    void conclude() {
        if (profile == Profile.DATAGRAM && machine.output() == StreamState.INACTIVE) {
            on(ContextEvent.RELEASED);
            closed("datagram");
        } else if (machine.output() == StreamState.INACTIVE || (active.isEmpty() && closeIsDue())) {
            machine.onOutput(StreamEvent.UNACKNOWLEDGED_END);
            sendEnd();
            closed("graceful");
        }
    }

    @Override
    void inspect(Engine.Inspector out) {
        super.inspect(out);
        members.forEach((from, member) -> out.value(
                "receiver " + from.peer(),
                member.standing.name().toLowerCase(Locale.ROOT) + ", rseq "
                        + Long.toUnsignedString(wire.origin + member.peer.rseq)));
    }

    private void open() {
        on(ContextEvent.ANSWERED);
        sync.complete();
        active.forEach(peer -> peer.negotiated = true);
        if (!profile.singleMessage()) {
            signal(XtpServices.CONNECTED.with("receivers", (long) active.size()));
        }
    }

    /** Finds a packet's sender, admitting one that took the FIRST if all that it lacks is still held. */
    private @Nullable Member identify(Route from, XtpView packet, XtpType type) {
        long key = type == XtpType.TCNTL && Rules.isReturnKey(packet.xkey()) ? packet.xkey() : ownKey;
        Member member = members.get(from);
        if (member == null) {
            long rseq = packet.rseq() - wire.origin;
            boolean servable =
                    !profile.acknowledged() || (rseq >= sender.stream.acknowledged() && sender.isValid(packet, type));
            boolean welcome = isLive() && servable && !packet.has(END) && members.size() < XtpParameters.MOST_RECEIVERS;
            return welcome ? admit(from, key, profile.acknowledged() ? rseq : 0, profile.acknowledged()) : null;
        }
        if (key != ownKey && member.contexts.size() < XtpParameters.MOST_RECEIVERS) {
            member.contexts.add(key);
            member.peer.key = member.contexts.size() == 1 ? key : ownKey;
        }
        return member;
    }

    private Member admit(Route from, long key, long start, boolean counts) {
        Peer peer = new Peer(from, key, start + settings.get(XtpParameters.INITIAL_ALLOC));
        peer.rseq = start;
        Member member = new Member(peer, start, counts ? Standing.ACTIVE : Standing.PASSIVE);
        if (key != ownKey) {
            member.contexts.add(key);
        }
        members.put(from, member);
        if (counts) {
            active.add(peer);
        }
        signal(XtpServices.JOINED.with("host", from.peer().toString()).with("active", counts));
        return member;
    }

    /** The DIAG value with which a JOIN is refused, in the order of 5.3.4; 0 if it is not. */
    private int judge(XtpView packet, boolean stranger) {
        if (XtpLayout.trafficFault(packet.bytes(), XtpType.JOIN, packet.length()) != null) {
            return XtpDiagnostic.MALFORMED_TRAFFIC;
        }
        int traffic = negotiation.judge(packet.traffic(XtpType.JOIN));
        if (traffic != 0) {
            return traffic;
        } else if (Rules.illegalOptions(packet, XtpType.JOIN) != null || packet.has(settings.refused() & Rules.MODES)) {
            return XtpDiagnostic.OPTIONS_REFUSED;
        } else if (settings.get(XtpParameters.ADMIT) == XtpParameters.Admission.DENY
                || machine.output() != StreamState.ACTIVE) {
            return XtpDiagnostic.JOIN_DENIED;
        }
        return stranger && members.size() >= XtpParameters.MOST_RECEIVERS && !forgetOne()
                ? XtpDiagnostic.NO_RESOURCE
                : 0;
    }

    /** Makes room by forgetting a receiver that has gone. */
    private boolean forgetOne() {
        return members.values().stream()
                .filter(member -> member.standing == Standing.LEFT || member.standing == Standing.EJECTED)
                .findFirst()
                .map(member -> members.remove(member.peer.route))
                .isPresent();
    }

    /** Acts on a receiver's control packet. Returns false if it was refused. */
    private boolean take(Member member, XtpView packet, XtpType type) {
        if (member.standing != Standing.ACTIVE) {
            return true;
        } else if (!sender.isValid(packet, type)) {
            return refuse(member, packet, XtpDiagnostic.INVALID_RETRANSMISSION);
        } else if (packet.has(RCLOSE) && machine.output().forbids(StreamEvent.RCLOSE)) {
            return refuse(member, packet, XtpDiagnostic.IMPROPER_STATE);
        }
        if (type == XtpType.TCNTL) {
            member.peer.rate = Rate.in(packet.traffic(type));
        }
        report(member.peer, packet, type);
        member.peer.readerClosed |= packet.has(RCLOSE);
        return true;
    }

    /** A DIAG needs the receiver's return key (5.4.3). */
    private boolean refuse(@Nullable Member member, XtpView packet, int value) {
        if (member != null && isLive() && Rules.isReturnKey(member.peer.key)) {
            wire.refuse(member.peer.route, member.peer.key, packet, XtpDiagnostic.PROTOCOL_ERROR, value);
        }
        return false;
    }

    private void answer(Peer peer, int options, @Nullable XtpTraffic traffic) {
        control(peer.route, peer.key, peer.rcvdSync, options, traffic);
    }

    private List<Peer> silent() {
        return active.stream().filter(peer -> !sync.answeredBy(peer)).toList();
    }

    private void eject(Member member, String reason) {
        answer(member.peer, END, null);
        shrunk = true;
        remove(member, Standing.EJECTED, reason);
    }

    private void remove(Member member, Standing standing, String reason) {
        if (member.standing == Standing.ACTIVE || member.standing == Standing.PASSIVE) {
            member.standing = standing;
            active.remove(member.peer);
            signal(XtpServices.LEFT
                    .with("host", member.peer.route.peer().toString())
                    .with("reason", reason));
        }
    }
}
