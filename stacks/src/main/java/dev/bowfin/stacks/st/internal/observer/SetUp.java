package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.BUFSIZE;
import static dev.bowfin.dissectors.st.internal.StFields.D_KEY;
import static dev.bowfin.dissectors.st.internal.StFields.ETHER_TYPE;
import static dev.bowfin.dissectors.st.internal.StFields.LITTLE_ENDIAN;
import static dev.bowfin.dissectors.st.internal.StFields.MAX_STU;
import static dev.bowfin.dissectors.st.internal.StFields.MEMORY;
import static dev.bowfin.dissectors.st.internal.StFields.OUT_OF_ORDER;
import static dev.bowfin.dissectors.st.internal.StFields.REJECT;
import static dev.bowfin.dissectors.st.internal.StFields.S_KEY;
import static dev.bowfin.dissectors.st.internal.StFields.S_PORT;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.st.internal.Attributes;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StFindings;

/** How a Virtual Connection in a trace was set up (5.1.1), and what stands in for a set-up that the trace lacks. */
final class SetUp {
    /** 10.6.4 accepts a Bufsize up to this, although 5.2.3 does not. */
    private static final int TOLERATED_BUFSIZE = 63;

    final ObservedExchange request;

    /** Whether the responder's own Port is known, which need not be the one called (5.2.1). */
    boolean answered;

    private final ObservedConnection connection;
    private final Scene scene;
    private final ConnectionIndex index;
    private final ObservedEnd initiator;
    private final ObservedEnd responder;
    private final Address called;
    private int calledInterface;
    private boolean namedEtherType;
    private int rejectedIn;

    /** Whether the initiator has addressed the responder by the Key that is on record. */
    private boolean used;

    /** A second Connection_Answer, from a responder that took a copy of the request for a new one; 0 if none. */
    private int rivalFrame;

    private long rivalKey = ObservedEnd.UNKNOWN;

    SetUp(ObservedEnd initiator, ObservedEnd responder, ConnectionIndex index) {
        this.connection = initiator.connection;
        this.scene = connection.scene;
        this.index = index;
        this.initiator = initiator;
        this.responder = responder;
        this.called = responder.address;
        this.request = new ObservedExchange(initiator);
    }

    /** Whether a Request_Connection from another address may be this one's, sent again on another link. */
    boolean calledOnAnotherInterface() {
        return request.first() != 0
                && calledInterface != scene.step().layer().packet().frame().interfaceId();
    }

    /** Whether its request went to this address. The answer may have come from another (B.1). */
    boolean called(Address address) {
        return called.equals(address);
    }

    /** Whether the responder may hold a second connection to the same Port and Key. */
    boolean mayHaveRival() {
        return rivalFrame != 0 || request.repeated();
    }

    boolean isRival(long key) {
        return key == rivalKey;
    }

    /** Whether the initiator can still turn out to go by another answer than the one on record. */
    boolean undecided() {
        return !used && mayHaveRival();
    }

    /** The trace starts in the middle of it. */
    void joinLate() {
        answered = true;
        used = true;
        connection.enter(ObservedConnection.Stage.OPEN);
        scene.report(
                StFindings.START_MISSED,
                "The trace lacks the set-up of this Virtual Connection, so the end that asks or sends Data is taken for its initiator");
    }

    void learnKey(ObservedEnd end, long key) {
        end.key = key;
        index.addKey(end);
        if (answered) {
            index.addTriplet(end);
        }
    }

    /** The operation in hand shows that the responder has accepted, in an answer that the trace lacks. */
    void answeredUnseen(ObservedEnd sender, Address address, int port) {
        request.answeredUnseen();
        if (rejectedIn != 0 && !request.repeated() && !scene.message.operation().managesConnection()) {
            String text = scene.message.operation() + " uses a connection that was rejected";
            sender.suspect(
                    Suspicions.Weight.STRONG, scene.frame(), StFindings.AFTER_TEARDOWN, text, responder, rejectedIn);
        } else if (rejectedIn == 0) {
            responder.missed(request.first());
        }
        learnResponder(address, port);
    }

    /** The initiator addresses the responder by a Key from another answer. */
    void decide(long key, int port) {
        responder.attributes = null;
        responder.bufsize = 0;
        if (key == rivalKey) {
            rivalKey = responder.key;
            adopt(responder, Attributes.read(scene.earlier(rivalFrame).bytes()));
            responder.setUpFrame = rivalFrame;
        } else {
            rivalKey = responder.key;
            rivalFrame = responder.setUpFrame;
            responder.missed(request.first());
        }
        learnResponder(responder.address, port);
        learnKey(responder, key);
    }

    /** Takes an operation that is no part of the set-up or the teardown. */
    void takeUse(ObservedEnd sender) {
        if (used || sender != initiator) {
            return;
        }
        used = true;
        if (unacceptable(responder)) {
            scene.report(
                    StFindings.NOT_REJECTED,
                    initiator,
                    scene.message.operation() + " uses a connection that had to be torn down for its Bufsize",
                    responder.setUpFrame);
        }
    }

    void takeRequest() {
        initiator.state.sent(Operation.REQUEST_CONNECTION);
        if (request.request()) {
            calledInterface = scene.step().layer().packet().frame().interfaceId();
            namedEtherType = scene.message.has(ETHER_TYPE);
            connection.enter(ObservedConnection.Stage.OPENING);
            declare(initiator);
            index.addCaller(initiator);
        }
    }

    /** Takes a Connection_Answer that comes when this one is due but does not echo the initiator's Key. */
    void takeStrayAnswer() {
        Message answer = scene.message;
        responder.discarded(scene.frame());
        responder.suspect(
                Suspicions.Weight.STRONG,
                scene.frame(),
                StFindings.INVALID_KEY,
                "Connection_Answer carries Key " + Text.hex(answer.get(D_KEY), 8) + " where the request had "
                        + Text.hex(initiator.key, 8),
                initiator,
                request.first());
    }

    void takeAnswer() {
        Message answer = scene.message;
        request.answer();
        if (answer.has(REJECT)) {
            takeRejection();
            return;
        }
        responder.state.sent(Operation.CONNECTION_ANSWER);
        if (responder.key != ObservedEnd.UNKNOWN && responder.key != answer.get(S_KEY)) {
            responder.state.blur();
            takeRival();
        } else if (responder.setUpFrame != 0) {
            scene.step().repeats(responder.setUpFrame);
            if (!scene.repeats(responder.setUpFrame, S_PORT, BUFSIZE, OUT_OF_ORDER, MEMORY, LITTLE_ENDIAN)) {
                scene.report(
                        StFindings.CHANGED_TERMS,
                        responder,
                        "Connection_Answer comes again with the same Key but another Port, Bufsize or flags",
                        responder.setUpFrame);
            }
        } else {
            // Without its request, this may be a repeated answer on a connection that is long in use.
            connection.fullyKnown = !answered && initiator.setUpFrame != 0;
            learnResponder(scene.step().source(), answer.getInt(S_PORT));
            declare(responder);
            scene.audit.newTriplet(responder, index.addTriplet(responder));
            if (unacceptable(initiator)) {
                scene.report(
                        StFindings.NOT_REJECTED,
                        responder,
                        "Connection_Answer accepts a Request_Connection that had to be rejected for its Bufsize",
                        initiator.setUpFrame);
            }
        }
    }

    private void takeRival() {
        if (rivalKey != scene.message.get(S_KEY)) {
            rivalKey = scene.message.get(S_KEY);
            rivalFrame = scene.frame();
            scene.report(
                    StFindings.ANSWERED_TWICE,
                    "Connection_Answer brings a new Key, so a copy of the request was taken for a new one",
                    responder.setUpFrame);
        }
    }

    /** A copy of a request that was accepted may be refused, and that changes nothing. */
    private void takeRejection() {
        responder.state.blur();
        if (answered || connection.is(ObservedConnection.Stage.REFUSED)) {
            return;
        }
        rejectedIn = scene.frame();
        connection.enter(ObservedConnection.Stage.REFUSED);
        connection.log.verdict("The responder rejected the connection", request.first(), scene.frame());
        scene.report(
                namedEtherType ? StFindings.UNKNOWN_ETHER_TYPE : StFindings.REJECTED,
                responder,
                "The connection to Port " + responder.port + " is rejected"
                        + (namedEtherType ? ", perhaps for its EtherType" : ""),
                request.first());
    }

    private void learnResponder(Address address, int port) {
        answered = true;
        if (responder.port != port || !responder.address.equals(address)) {
            responder.address = address;
            responder.port = port;
            connection.log.ends(ObservedEnd.name(initiator.address, initiator.port), ObservedEnd.name(address, port));
        }
        index.addPorts(initiator);
        index.addPorts(responder);
        scene.audit.newTriplet(initiator, index.addTriplet(initiator));
        if (!connection.leaving()) {
            connection.enter(ObservedConnection.Stage.OPEN);
        }
    }

    private void declare(ObservedEnd end) {
        Attributes declared = Attributes.read(scene.message.bytes());
        end.setUpFrame = scene.frame();
        end.key = scene.message.get(S_KEY);
        adopt(end, declared);
        scene.audit.newKey(end, index);
        index.addKey(end);
        if (!declared.legalBufsize()) {
            scene.report(
                    unacceptable(end) ? StFindings.ILLEGAL_BUFSIZE : StFindings.ILLEGAL_BUFSIZE.as(Severity.WARNING),
                    end,
                    "Bufsize is " + scene.message.get(BUFSIZE) + "; it must be from 8 to 32");
        } else if (!declared.legalSizes()) {
            scene.report(
                    StFindings.ILLEGAL_BUFSIZE,
                    end,
                    "Max_STU is " + scene.message.get(MAX_STU) + "; it must be from 8 to Bufsize, which is "
                            + declared.bufsize());
        }
        if (declared.memory() != 0 && !declared.hasMemory()) {
            scene.report(StFindings.IMPROPER_FLAG, end, "The Function flags declare FetchOp without persistent memory");
        }
    }

    private static void adopt(ObservedEnd end, Attributes declared) {
        end.attributes = declared;
        end.bufsize = declared.legalBufsize() ? declared.bufsize() : 0;
        end.slots.open(declared.slots());
    }

    /** Whether an end declared a Bufsize that its peer must not accept (10.6.4). */
    private static boolean unacceptable(ObservedEnd end) {
        return end.attributes != null
                && (end.attributes.bufsize() < Rules.LEAST_EXPONENT || end.attributes.bufsize() > TOLERATED_BUFSIZE);
    }
}
