package dev.bowfin.stacks.xtp.internal.observer;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.END;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.EOM;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.FASTNAK;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOCHECK;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOERR;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOFLOW;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.RCLOSE;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.RES;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.SREQ;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.WCLOSE;

import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.xtp.internal.XtpAddress;
import dev.bowfin.dissectors.xtp.internal.XtpFields;
import dev.bowfin.dissectors.xtp.internal.XtpLayout;
import dev.bowfin.dissectors.xtp.internal.XtpOptions;
import dev.bowfin.dissectors.xtp.internal.XtpTraffic;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.xtp.internal.Profile;
import dev.bowfin.stacks.xtp.internal.Rate;
import dev.bowfin.stacks.xtp.internal.Rules;
import dev.bowfin.stacks.xtp.internal.XtpFindings;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An association's FIRST: what it fixes for the rest, and whether another FIRST is a copy or a new beginning. */
final class Opening {
    /** The modes that appendix D fixes for control packets as it does for data. */
    private static final int CONTROL_MODES = NOCHECK | NOERR | RES | NOFLOW | FASTNAK;

    /** The first FIRST; 0 if the trace has had none. */
    int frame;

    int sync;
    /** Its seq field. */
    long alloc;

    boolean simplex;
    Profile profile = Profile.UNSPECIFIED;

    private final Scene scene;
    private final ConversationLog log;
    private final ObservedEnd initiator;
    private final ObservedEnd responder;
    private final long began;
    private @Nullable XtpAddress address;
    private int service;
    private int dataAt;
    private long length;

    /** The ends that have departed from the profile, by their ordinals. */
    private int departed;

    Opening(Scene scene, ConversationLog log, ObservedEnd initiator, ObservedEnd responder) {
        this.scene = scene;
        this.log = log;
        this.initiator = initiator;
        this.responder = responder;
        began = scene.time;
    }

    /** Whether a FIRST with its initiator's key belongs to this association, and does not start another. */
    boolean owns(ObservedAssociation association) {
        boolean recent = scene.time - began <= ObservedAssociation.LONGEST_DELAY;
        if (frame == 0) {
            // It was overtaken, or is repeated because the one before it was lost.
            boolean repeated = !initiator.heard || Rules.older(initiator.rank, scene.rank);
            return initiator.stream.mayStartAt(scene.firstSeq)
                    && (association.ended() ? recent && !(initiator.heard && responder.heard) : recent || repeated);
        } else if (!Objects.equals(address, scene.address())
                && scene.captured(XtpLayout.HEADER + XtpAddress.length(XtpAddress.IPV6))) {
            return false;
        } else if (Rules.older(scene.sync, sync)) {
            return recent;
        }
        int at = scene.packet.dataAt(XtpType.FIRST);
        boolean answered = responder.heard || (association.group != null && association.group.latest().heard);
        boolean same = at == dataAt && scene.agreesWith(frame, Math.max(at, XtpLayout.HEADER));
        if (Rules.older(sync, scene.sync)) {
            // Its sender may have missed the END, and then asks again with the same bytes.
            boolean shortened = scene.packet.dlen() < length;
            return answered
                    ? same || !association.longOver()
                    : !shortened && (same || (at == dataAt && responder.diagFrame == 0));
        } else if (same && (association.ended() || !recent)) {
            association.revival = scene.frame;
            return !association.longOver();
        }
        return same || (recent && !answered && !association.ended() && at == dataAt && responder.diagFrame == 0);
    }

    /** Whether the current packet is one that comes straight after a FIRST, though the association is past that. */
    boolean startsAfresh(End sender) {
        ObservedStream stream = initiator.stream;
        return sender == End.INITIATOR
                ? scene.type == XtpType.DATA && scene.seq - stream.origin() == length && stream.highest() > length
                : scene.reports
                        && !scene.has(END)
                        && scene.packet.echo() == sync
                        && scene.packet.rseq() - stream.origin() == length
                        && (Rules.older(sync, responder.reports.echo)
                                || responder.reports.rseq - stream.origin() > length);
    }

    /** Takes a FIRST. Returns false for a late copy of an offer that this association has replaced. */
    boolean take() {
        if (frame != 0) {
            if (scene.packet.dataAt(XtpType.FIRST) != dataAt
                    || (Rules.older(scene.sync, sync) && scene.packet.dlen() != length)) {
                return false;
            }
            responder.stream.limits.permit(scene.seq - scene.firstSeq, true);
            return true;
        }
        frame = scene.frame;
        sync = scene.sync;
        alloc = scene.seq;
        dataAt = scene.packet.dataAt(XtpType.FIRST);
        length = scene.packet.dlen();
        simplex = scene.has(RCLOSE);
        address = scene.address();
        name();
        initiator.stream.start(dataAt == XtpLayout.ABSENT ? 0 : dataAt - XtpLayout.HEADER);
        if (dataAt == XtpLayout.ABSENT) {
            initiator.stream.doubt("The snap length hides where the data of the FIRST starts");
        }
        responder.stream.start(0);
        if (simplex) {
            responder.stream.neverOpened(frame);
        } else {
            responder.stream.limits.permit(scene.seq - scene.firstSeq, true);
        }
        XtpTraffic offer = scene.traffic();
        if (offer != null) {
            service = offer.service();
            profile = Profile.of(service);
            log.detail(
                    "Service",
                    Objects.requireNonNullElse(XtpFields.SERVICE.labels().name(service), "unassigned"));
            initiator.stream.limits.limit(Rate.out(offer));
            responder.stream.limits.limit(Rate.in(offer));
            initiator.stream.limits.presumes = profile.singleMessage();
            initiator.stream.closesExactly = profile.singleMessage();
            responder.stream.closesExactly = profile.singleMessage();
            if (profile == Profile.MULTICAST && initiator.endFrame != 0) {
                // Its END has overtaken the FIRST, which only now shows that to be this service's close.
                initiator.stream.end(true);
            }
        }
        return true;
    }

    /** Names the ends by their hosts and ports. */
    void name() {
        log.ends(
                initiator.host + (address == null ? "" : port(address.source())),
                responder.host + (address == null ? "" : port(address.destination())));
    }

    boolean steady() {
        return profile == Profile.UNSPECIFIED || profile == Profile.STREAM;
    }

    /** Holds a packet to the service profile (appendix D). */
    void checkProfile(ObservedEnd from) {
        if (profile == Profile.UNSPECIFIED || (departed & 1 << from.role.ordinal()) != 0) {
            return;
        }
        boolean data = scene.type.bearsData();
        int extra = scene.options & profile.forbidden & (data ? ~0 : CONTROL_MODES);
        int lacking = data ? required(from) & ~scene.options : 0;
        XtpTraffic traffic = scene.type == XtpType.TCNTL ? scene.traffic() : null;
        String departure = null;
        if (extra != 0) {
            departure = "has " + XtpOptions.names(extra) + ", which the " + profile + " service does not use";
        } else if (lacking != 0) {
            departure = "lacks " + XtpOptions.names(lacking) + ", which the " + profile + " service requires";
        } else if (traffic != null && traffic.service() != service && traffic.service() != 0) {
            departure = "names service " + traffic.service() + ", but the FIRST has fixed service " + service;
        }
        if (departure != null) {
            departed |= 1 << from.role.ordinal();
            scene.accuse(XtpFindings.PROFILE, "The " + scene.type + " " + departure, frame == scene.frame ? 0 : frame);
        }
    }

    /** The options that the current data-bearing packet must have. */
    private int required(ObservedEnd from) {
        int always = from == initiator ? profile.required : profile == Profile.TRANSACTION ? RCLOSE : 0;
        int last = switch (profile) {
            case DATAGRAM -> END;
            case ACKNOWLEDGED_DATAGRAM, STREAM -> SREQ;
            case TRANSACTION -> SREQ | EOM;
            default -> 0;
        };
        boolean negotiates = profile == Profile.STREAM || profile == Profile.RELIABLE_MULTICAST;
        return always | (scene.has(WCLOSE) ? last : 0) | (negotiates && scene.type == XtpType.FIRST ? SREQ : 0);
    }

    private static String port(Address endpoint) {
        return endpoint.port() == Address.NO_PORT ? "" : " port " + endpoint.port();
    }
}
