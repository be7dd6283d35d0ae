package dev.bowfin.stacks.lastport.internal.observer;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.CIRCUIT_FLAGS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.CLIENT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.CUR_VERSION;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DATAGRAM_SIZE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DISCONNECT_REASON;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.FLAGS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.HIGH_VERSION;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.LOW_VERSION;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.MODE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.NODE_FLAGS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.PROGRESS_TIMER;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.RESERVED;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SERVER;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SRC_ASB;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.STATUS_FLAGS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.VERSION;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.dissectors.lastport.internal.MessageKind;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.lastport.internal.LastportFindings;
import dev.bowfin.stacks.lastport.internal.Rules;

/** The rules of chapter 6 that one message can break by itself. */
final class Formats {
    private static final int RESERVED_MESSAGE_FLAGS = 0xFE;
    private static final int RESERVED_CIRCUIT_FLAGS = 0xFFFC;
    /** Of STATUS_FLAGS and of a solicitation's FLAGS. */
    private static final int RESERVED_HIGH_BITS = 0xF8;

    private final Scene scene;
    private final LastportMessage message;

    Formats(Scene scene) {
        this.scene = scene;
        this.message = scene.message;
    }

    void check(ObservedNode from, boolean multicast) {
        MessageKind kind = message.kind();
        checkReserved(from, FLAGS, RESERVED_MESSAGE_FLAGS);
        if (kind.isRun()) {
            checkRun(from, kind);
        } else if (kind.isSolicitation()) {
            checkSolicitation(from);
        } else if (kind == MessageKind.START || kind == MessageKind.STACK) {
            checkOffer(from);
        }
        int group = multicast && scene.destination().kind() == Address.Kind.MAC
                ? LastportMessage.workGroup(scene.destination().low())
                : -1;
        if (group >= 0) {
            checkGroup(from, kind, group);
        }
    }

    private void checkRun(ObservedNode from, MessageKind kind) {
        if (message.is(STATUS_FLAGS)) {
            checkReserved(from, STATUS_FLAGS, RESERVED_HIGH_BITS);
            if (message.is(MODE)) {
                scene.blame(LastportFindings.UNKNOWN_MODE, scene.title() + " has mode " + message.get(MODE));
            }
        }
        if (kind == MessageKind.DATA_RESPONSE) {
            checkReserved(from, RESERVED, -1);
        } else if (kind.isDisconnect()) {
            int reason = message.get(DISCONNECT_REASON);
            int highest = kind.isRunRequest() ? Rules.CONNECT_REJECTED - 1 : Rules.CONNECT_REJECTED;
            if (reason == 0 || reason > highest) {
                scene.blame(LastportFindings.UNDEFINED_REASON, "No " + scene.title() + " has reason " + reason);
            }
        } else if ((kind == MessageKind.CONNECT_REQUEST || kind == MessageKind.CONNECT_RESPONSE)
                && !message.is(SRC_ASB)) {
            scene.blame(
                    LastportFindings.BAD_ASSOCIATION_ID, scene.title() + " has SRC_ASB_ID 0, which no answer may bear");
        }
    }

    private void checkOffer(ObservedNode from) {
        checkReserved(from, CIRCUIT_FLAGS, RESERVED_CIRCUIT_FLAGS);
        if (message.get(VERSION) != LastportMessage.PROTOCOL_VERSION) {
            scene.blame(
                    LastportFindings.VERSION_MISMATCH,
                    "The " + scene.title() + " has version " + message.get(VERSION) + ", not 3");
        }
        if (message.get(PROGRESS_TIMER) == 0 || message.get(DATAGRAM_SIZE) <= Rules.DATA_HEADER) {
            scene.blame(
                    LastportFindings.BAD_OFFER,
                    "No circuit can work with a datagram size of " + message.get(DATAGRAM_SIZE)
                            + " and a progress timer of " + message.get(PROGRESS_TIMER) + " s");
        }
    }

    private void checkSolicitation(ObservedNode from) {
        checkReserved(from, NODE_FLAGS, RESERVED_HIGH_BITS);
        int version = message.get(CUR_VERSION);
        String range = "versions " + message.get(LOW_VERSION) + " to " + message.get(HIGH_VERSION);
        if (!Rules.speaksOurVersion(message)) {
            scene.blame(LastportFindings.VERSION_MISMATCH, message.nodeName() + " speaks " + range + ", not 3");
        }
        String lack = "";
        if (message.nodeName().isEmpty()) {
            lack = "has no node name";
        } else if (!message.is(CLIENT) && !message.is(SERVER)) {
            lack = "comes from neither a client nor a server";
        } else if (version < message.get(LOW_VERSION) || version > message.get(HIGH_VERSION)) {
            lack = "has version " + version + ", though its node speaks " + range;
        }
        if (!lack.isEmpty() && from.isNews(LastportFindings.BAD_SOLICITATION)) {
            scene.blame(LastportFindings.BAD_SOLICITATION, "The " + scene.title() + " " + lack);
        }
    }

    private void checkGroup(ObservedNode from, MessageKind kind, int group) {
        String fault = "";
        if (kind != MessageKind.ADVERTISEMENT && kind != MessageKind.SOLICIT_REQUEST && kind != MessageKind.LOOP) {
            fault = "is for one node, but goes to work group " + group;
        } else if (group > LastportMessage.MAX_WORK_GROUP) {
            fault = "goes to work group " + group + ", which is reserved";
        }
        if (!fault.isEmpty() && from.isNews(LastportFindings.BAD_MULTICAST)) {
            scene.blame(LastportFindings.BAD_MULTICAST, "The " + scene.title() + " " + fault);
        }
    }

    /** A later ECO may give such bits a meaning (table 1). */
    private void checkReserved(ObservedNode from, Field field, int mask) {
        int bits = message.get(field) & mask;
        if (bits != 0 && !from.isNewer() && from.isNews(LastportFindings.RESERVED_BITS)) {
            scene.blame(
                    LastportFindings.RESERVED_BITS,
                    scene.title() + " sets the reserved bits " + Text.hex(bits, 2 * field.size()) + " of "
                            + field.name());
        }
    }
}
