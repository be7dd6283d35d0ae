package dev.bowfin.stacks.xtp.internal.observer;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOCHECK;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.xtp.internal.XtpDiagnostic;
import dev.bowfin.dissectors.xtp.internal.XtpFields;
import dev.bowfin.dissectors.xtp.internal.XtpLayout;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.dissectors.xtp.internal.XtpView;
import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.observe.Observer;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Report;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.xtp.internal.Rules;
import dev.bowfin.stacks.xtp.internal.XtpFindings;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Follows XTP associations through a trace. This class judges a packet on its own and finds its association. */
public final class XtpObserver implements Observer {
    private final Scene scene;
    private final AssociationIndex associations;

    public XtpObserver(Recorder recorder, long firstSeq) {
        scene = new Scene(recorder, firstSeq);
        associations = new AssociationIndex(scene);
    }

    @Override
    public void onMessage(Step step) {
        Layer layer = step.layer();
        boolean framed = scene.packet.wrap(layer.bytes(), layer.wireLength());
        Bytes bytes = scene.packet.bytes();
        XtpType type = framed ? scene.packet.type() : null;
        boolean summable = framed
                && XtpFields.VER.readInt(bytes) == XtpLayout.VERSION
                && (!layer.snapped() || scene.packet.has(NOCHECK));
        if (summable && !XtpLayout.checksumGood(bytes)) {
            spoiled(
                    step,
                    XtpFindings.BAD_CHECKSUM,
                    "The checksum " + Text.hex(XtpFields.CHECK.read(bytes), 4) + " is wrong");
            return;
        }
        String fault = layer.fault();
        if (fault != null) {
            spoiled(step, XtpFindings.MALFORMED, fault);
            // Bytes after dlen do not keep a receiver from using the packet.
            if (type == null || XtpLayout.fault(bytes, type, scene.packet.length()) != null) {
                return;
            }
        }
        if (type != null) {
            scene.read(step, type);
            if (checkAlone(type)) {
                associations.observe();
            }
        }
    }

    @Override
    public void onEnd() {
        associations.finish();
    }

    @Override
    public List<Report> reports() {
        return List.of(new Report("XTP multicast receivers", ObservedGroup.COLUMNS, associations.receivers()));
    }

    private void spoiled(Step step, FindingType finding, String message) {
        if (XtpFields.KEY.fits(step.bytes(), 0)) {
            associations.file(step, XtpFields.KEY.read(step.bytes()));
        }
        step.report(finding, message);
    }

    /** Applies the rules that need no other packet. Returns whether the packet can belong to an association. */
    private boolean checkAlone(XtpType type) {
        XtpView packet = scene.packet;
        String illegal = Rules.illegalOptions(packet, type);
        if (illegal != null) {
            scene.report(XtpFindings.ILLEGAL_OPTIONS, "The " + type + " " + illegal);
        }
        boolean diagnostic = type == XtpType.DIAG && scene.captured(XtpLayout.MESSAGE);
        if (diagnostic && !XtpDiagnostic.isDefined(packet.code(), packet.val())) {
            scene.report(
                    XtpFindings.BAD_DIAG,
                    "The specification has no DIAG with code " + packet.code() + " and value " + packet.val());
        }
        // Address resolution is between hosts, and the procedure that JCNTL belongs to is not known.
        if (type == XtpType.JCNTL
                || (type == XtpType.DIAG && (!diagnostic || packet.code() == XtpDiagnostic.ADDRESS_RESOLUTION))) {
            return false;
        }
        String key = keyFault(type);
        if (key != null) {
            scene.report(XtpFindings.BAD_KEY, key);
        }
        if (type == XtpType.TCNTL && scene.captured(XtpLayout.TRAFFIC_CONTROL_END)) {
            if (packet.xkey() > 0) {
                scene.report(
                        XtpFindings.BAD_KEY.as(Severity.WARNING), "xkey " + Text.hex(packet.xkey(), 16) + " lacks RTN");
            }
            if (XtpFields.RSVD.isSet(packet.bytes())) {
                scene.report(XtpFindings.MALFORMED, "The reserved word of the TCNTL is not zero");
            }
        }
        return key == null;
    }

    private @Nullable String keyFault(XtpType type) {
        if (type == XtpType.JOIN && scene.key == 0) {
            return Rules.isReturnKey(scene.seq) ? null : "The seq of a JOIN request must be its sender's return key";
        } else if ((scene.key & ~Rules.RTN) == 0) {
            return "The " + type + " has key zero";
        }
        return Rules.isReturnKey(scene.key) && (type == XtpType.FIRST || type == XtpType.JOIN)
                ? "The " + type + " has a return key"
                : null;
    }
}
