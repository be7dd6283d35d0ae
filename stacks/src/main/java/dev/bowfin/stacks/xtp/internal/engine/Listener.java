package dev.bowfin.stacks.xtp.internal.engine;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.MULTI;

import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.xtp.internal.XtpAddress;
import dev.bowfin.dissectors.xtp.internal.XtpDiagnostic;
import dev.bowfin.dissectors.xtp.internal.XtpLayout;
import dev.bowfin.dissectors.xtp.internal.XtpTraffic;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.dissectors.xtp.internal.XtpView;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.xtp.internal.Profile;
import dev.bowfin.stacks.xtp.internal.Rules;
import dev.bowfin.stacks.xtp.internal.XtpParameters;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A listening context and its filters (4.2.1). One that clones stays listening after a match (appendix E).
 *
 * @param group the only multicast address that it listens on; null for all
 */
record Listener(Settings settings, @Nullable Address group) {
    /** Refusals in the order in which the tests are made. The listener that got furthest gives the reason. */
    private static final List<Integer> STAGES = List.of(
            XtpDiagnostic.NO_LISTENER,
            XtpDiagnostic.NO_PROVIDER,
            XtpDiagnostic.TRAFFIC_FORMAT_UNSUPPORTED,
            XtpDiagnostic.TRAFFIC_REFUSED,
            XtpDiagnostic.OPTIONS_REFUSED);

    /** The DIAG value for a FIRST that no listener could take, whatever its filters; 0 for any other. */
    static int unreadable(XtpView first) {
        if (XtpLayout.addressFault(first.bytes(), XtpType.FIRST, first.length()) != null) {
            return XtpDiagnostic.MALFORMED_ADDRESS;
        } else if (first.address(XtpType.FIRST).format() > XtpAddress.IPV6) {
            return XtpDiagnostic.ADDRESS_FORMAT_UNSUPPORTED;
        } else if (XtpLayout.trafficFault(first.bytes(), XtpType.FIRST, first.length()) != null) {
            return XtpDiagnostic.MALFORMED_TRAFFIC;
        }
        return XtpLayout.fault(first.bytes(), XtpType.FIRST, first.length()) != null
                ? XtpDiagnostic.OPTIONS_REFUSED
                : 0;
    }

    static int further(int refusal, int other) {
        return STAGES.indexOf(other) > STAGES.indexOf(refusal) ? other : refusal;
    }

    /** The DIAG value with which it refuses a readable FIRST; 0 if it accepts it. */
    int judge(Route from, Address to, XtpView first) {
        if (!matches(from, to, first.address(XtpType.FIRST))) {
            return XtpDiagnostic.NO_LISTENER;
        }
        XtpTraffic traffic = first.traffic(XtpType.FIRST);
        Profile service = settings.get(XtpParameters.SERVICE);
        // A sequencer's service is that of its group, not of the back-channels.
        boolean sequencer = settings.get(XtpParameters.GROUP_ROLE) == XtpParameters.GroupRole.SEQUENCER;
        if (service != Profile.UNSPECIFIED && !sequencer && service.service() != traffic.service()) {
            return XtpDiagnostic.NO_PROVIDER;
        } else if (settings.judge(traffic) != 0) {
            return settings.judge(traffic);
        }
        boolean legal = Rules.illegalOptions(first, XtpType.FIRST) == null && (first.has(MULTI) || !to.isMulticast());
        return legal && settings.acceptsOptions(first.options()) ? 0 : XtpDiagnostic.OPTIONS_REFUSED;
    }

    private boolean matches(Route from, Address to, XtpAddress address) {
        Address source = settings.address(XtpParameters.FROM);
        Address local = settings.address(XtpParameters.LOCAL_HOST);
        Address named = Addressing.host(address.destination());
        int port = settings.getInt(XtpParameters.PORT);
        if (source != null
                && !source.equals(Addressing.host(from.peer()))
                && !source.equals(Addressing.host(address.source()))) {
            return false;
        } else if (to.isMulticast() && group != null && !Addressing.host(group).equals(Addressing.host(to))) {
            return false;
        }
        boolean otherHost = local != null
                && named.kind() == local.kind()
                && !named.isMulticast()
                && named.low() != 0
                && !named.equals(local);
        // A format without ports, or whose layout is a local matter, gives a filter nothing to compare (2.4.1.4).
        return named.kind() == Address.Kind.NONE
                || (!otherHost && (port == 0 || port == address.destination().port()));
    }
}
