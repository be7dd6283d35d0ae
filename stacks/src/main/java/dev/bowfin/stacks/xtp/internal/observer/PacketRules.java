package dev.bowfin.stacks.xtp.internal.observer;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.MULTI;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.xtp.internal.XtpAddress;
import dev.bowfin.dissectors.xtp.internal.XtpDiagnostic;
import dev.bowfin.dissectors.xtp.internal.XtpFields;
import dev.bowfin.dissectors.xtp.internal.XtpLayout;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.dissectors.xtp.internal.XtpView;
import dev.bowfin.stacks.xtp.internal.Rules;
import dev.bowfin.stacks.xtp.internal.XtpFindings;
import org.jspecify.annotations.Nullable;

/** The rules that one packet breaks on its own, whatever came before it. */
final class PacketRules {
    private static final int SUBNET_BROADCAST = 0xFF;

    private PacketRules() {}

    /** Why the key cannot name a context; null if it can. */
    static @Nullable String keyFault(Scene scene) {
        XtpType type = scene.type;
        if (type == XtpType.JOIN && scene.key == 0) {
            return Rules.isReturnKey(scene.seq) ? null : "The seq of a JOIN request must be its sender's return key";
        } else if ((scene.key & ~Rules.RTN) == 0) {
            return "The " + type + " has key zero";
        }
        return Rules.isReturnKey(scene.key) && (type == XtpType.FIRST || type == XtpType.JOIN)
                ? "The " + type + " has a return key"
                : null;
    }

    static void check(Scene scene) {
        XtpView packet = scene.packet;
        String illegal = Rules.illegalOptions(packet, scene.type);
        if (illegal != null) {
            scene.accuse(XtpFindings.ILLEGAL_OPTIONS, "The " + scene.type + " " + illegal);
        }
        switch (scene.type) {
            case FIRST, JOIN -> addresses(scene);
            case TCNTL -> trafficControl(scene);
            case DIAG -> {
                if (scene.captured(XtpLayout.MESSAGE) && !XtpDiagnostic.isDefined(packet.code(), packet.val())) {
                    scene.accuseOfSegment(
                            XtpFindings.BAD_DIAG,
                            "The specification has no DIAG with code " + packet.code() + " and value " + packet.val());
                }
            }
            default -> {}
        }
    }

    private static void trafficControl(Scene scene) {
        if (!scene.captured(XtpLayout.TRAFFIC_CONTROL_END)) {
            return;
        }
        if (scene.packet.xkey() > 0 || scene.packet.xkey() == Rules.RTN) {
            scene.accuseOfSegment(
                    XtpFindings.BAD_KEY,
                    "xkey " + Text.hex(scene.packet.xkey(), 16)
                            + (scene.packet.xkey() > 0 ? " lacks RTN" : " is key zero"));
        }
        if (XtpFields.RSVD.isSet(scene.packet.bytes())) {
            scene.accuseOfSegment(XtpFindings.MALFORMED, "The reserved word of the TCNTL is not zero");
        }
    }

    /** Only the null and IPv4 formats have a certain layout. */
    private static void addresses(Scene scene) {
        XtpAddress segment = scene.address();
        if (segment == null || !scene.captured(XtpLayout.HEADER + segment.length())) {
            return;
        }
        if (segment.format() == XtpAddress.NULL
                && scene.packet.bytes().u32(XtpLayout.HEADER + XtpLayout.DESCRIPTOR) != 0) {
            scene.accuseOfSegment(XtpFindings.MALFORMED, "The null address is not zero");
        }
        if (segment.format() != XtpAddress.IPV4) {
            return;
        }
        Address to = segment.destination().withPort(Address.NO_PORT);
        // Zeros stand for a host that has no IP address, and a broadcast can serve as a group (5.2).
        boolean oneHost = !to.isMulticast() && to.low() != 0 && (to.low() & SUBNET_BROADCAST) != SUBNET_BROADCAST;
        if (scene.has(MULTI) && segment.source().isMulticast()) {
            scene.accuseOfSegment(XtpFindings.BAD_ADDRESS, "The source host in the address segment is a group");
        } else if (scene.has(MULTI) && oneHost && (scene.type == XtpType.FIRST || scene.key == 0)) {
            scene.accuseOfSegment(
                    XtpFindings.BAD_ADDRESS, "MULTI is set, but the address segment names the single host " + to);
        } else if (scene.type == XtpType.FIRST && !scene.has(MULTI) && to.isMulticast() && scene.toGroup()) {
            scene.accuseOfSegment(XtpFindings.BAD_ADDRESS, "The FIRST is for the group " + to + ", but lacks MULTI");
        }
    }
}
