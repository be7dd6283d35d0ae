package dev.bowfin.stacks.xtp.internal.observer;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOCHECK;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.InternetChecksum;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.xtp.internal.XtpDiagnostic;
import dev.bowfin.dissectors.xtp.internal.XtpFields;
import dev.bowfin.dissectors.xtp.internal.XtpLayout;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Observer;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Report;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.xtp.internal.XtpFindings;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Follows XTP associations through a trace. This class sorts out the packets that cannot be used, and hands on the rest. */
public final class XtpObserver implements Observer {
    /** A link does not damage so many FIRSTs of one sender in a row, and no other packet. */
    private static final int MISCOUNTED_FIRSTS = 3;

    private final Scene scene;
    private final AssociationIndex associations;
    private Address spoiler = Address.NONE;
    private int spoiledFirsts;

    public XtpObserver(Recorder recorder, long firstSeq) {
        scene = new Scene(recorder, firstSeq);
        associations = new AssociationIndex(scene);
    }

    @Override
    public void onMessage(Step step) {
        Layer layer = step.layer();
        boolean framed = scene.packet.wrap(layer.bytes(), layer.wireLength());
        if (!(scene.strides && framed && layer.fault() == null && !layer.snapped() && associations.stride(step))) {
            examine(step, layer, framed);
        }
    }

    private void examine(Step step, Layer layer, boolean framed) {
        scene.sender = null;
        Bytes bytes = scene.packet.bytes();
        XtpType type = framed ? scene.packet.type() : null;
        boolean summable = framed && (!layer.snapped() || scene.packet.has(NOCHECK));
        boolean intact = summable && XtpLayout.checksumGood(bytes);
        if (summable && !intact && XtpFields.VER.readInt(bytes) == XtpLayout.VERSION) {
            damaged(step, type);
            return;
        }
        String fault = layer.fault();
        // Bytes after dlen do not keep a receiver from using the packet.
        boolean usable = type != null && (fault == null || XtpLayout.fault(bytes, type, scene.packet.length()) == null);
        if (usable) {
            scene.read(step, Objects.requireNonNull(type));
            if (!follow()) {
                return;
            }
        }
        if (fault != null) {
            End sender = usable ? scene.sender : sender(step, type);
            // With a good checksum over all of it, the packet is as its sender made it.
            boolean asSent = framed ? intact && !scene.packet.has(NOCHECK) : sumsUp(layer);
            step.report(XtpFindings.MALFORMED, asSent ? sender : null, fault);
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

    /** Takes a sound packet. Returns false if it is ahead of its cause, and will come again. */
    private boolean follow() {
        XtpType type = scene.type;
        spoiledFirsts = type == XtpType.FIRST ? 0 : spoiledFirsts;
        // Address resolution is between hosts, and the procedure that JCNTL belongs to is not known.
        boolean apart = type == XtpType.JCNTL
                || (type == XtpType.DIAG
                        && (!scene.captured(XtpLayout.MESSAGE)
                                || scene.packet.code() == XtpDiagnostic.ADDRESS_RESOLUTION));
        String keyFault = apart ? null : PacketRules.keyFault(scene);
        if (keyFault != null) {
            scene.sender = type == XtpType.JOIN
                    ? (scene.key == 0 ? End.RESPONDER : null)
                    : type == XtpType.FIRST ? End.INITIATOR : associations.soleSender();
            scene.accuse(XtpFindings.BAD_KEY, keyFault);
        } else if (!apart && !associations.observe()) {
            return false;
        }
        PacketRules.check(scene);
        return true;
    }

    /** The end that a packet which cannot be used comes from; null if its key does not say. */
    private @Nullable End sender(Step step, @Nullable XtpType type) {
        ObservedEnd known = file(step);
        if (known != null
                && step.bytes().has(0, XtpLayout.HEADER)
                && XtpLayout.type(step.bytes()) == XtpType.DATA
                && XtpFields.DLEN.read(step.bytes()) != 0) {
            known.unreadable(step.frame());
        }
        return known != null ? known.role : type == XtpType.FIRST ? End.INITIATOR : null;
    }

    private @Nullable ObservedEnd file(Step step) {
        return XtpFields.KEY.fits(step.bytes(), 0) ? associations.file(step, XtpFields.KEY.read(step.bytes())) : null;
    }

    private static boolean sumsUp(Layer layer) {
        Bytes bytes = layer.bytes();
        return !layer.snapped()
                && bytes.length() >= XtpLayout.HEADER
                && InternetChecksum.sum(bytes, 0, bytes.length()) == InternetChecksum.VALID;
    }

    /** The link may have damaged it, so its sender is named only once that happens too often. */
    private void damaged(Step step, @Nullable XtpType type) {
        ObservedEnd sender = file(step);
        End blamed = null;
        if (sender != null) {
            sender.damaged(step.frame(), type == XtpType.DATA);
        } else if (type == XtpType.FIRST) {
            spoiledFirsts = step.source().equals(spoiler) ? spoiledFirsts + 1 : 1;
            spoiler = step.source();
            blamed = spoiledFirsts >= MISCOUNTED_FIRSTS ? End.INITIATOR : null;
        }
        step.report(
                XtpFindings.BAD_CHECKSUM,
                blamed,
                "The checksum " + Text.hex(XtpFields.CHECK.read(scene.packet.bytes()), 4) + " is wrong");
    }
}
