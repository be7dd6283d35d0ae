package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.MX;
import static dev.bowfin.dissectors.st.internal.StFields.NONE;
import static dev.bowfin.dissectors.st.internal.StFields.REJECT;
import static dev.bowfin.dissectors.st.internal.StFields.S_ID;

import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.observe.PartLog;
import dev.bowfin.stacks.st.internal.Exposure;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.StFindings;
import org.jspecify.annotations.Nullable;

/** A Transfer, region, Get or FetchOp in a trace, with what they share: identifiers, rejection and End. */
abstract class ObservedSequence extends Retention.Entry {
    /** Values of {@link #suitability}; 0 is "no place". */
    static final int POSSIBLE = 1;

    static final int CERTAIN = 2;
    /** Data that has the right Mx, lands where it should, and is still awaited. */
    static final int PERFECT = 5;

    final Scene scene;
    final Message message;
    final ObservedEnd initiator;
    final PartLog part;
    final ObservedExchange request;
    final int firstFrame;

    long lastTime;

    /** The frame of the End or rejection that stopped it; 0 if none has. */
    int stoppedIn;

    private final IdSeries.Kind initiatorKind;
    private long initiatorId = ObservedEnd.UNKNOWN;
    private long responderId = ObservedEnd.UNKNOWN;
    private @Nullable ObservedExchange end;
    private @Nullable ObservedEnd ender;
    private @Nullable ObservedEnd doubted;
    private String doubt = "";

    ObservedSequence(ObservedEnd initiator, IdSeries.Kind initiatorKind, PartLog part) {
        this.scene = initiator.connection.scene;
        this.message = scene.message;
        this.initiator = initiator;
        this.initiatorKind = initiatorKind;
        this.part = part.state("requested");
        this.request = new ObservedExchange(scene);
        this.firstFrame = scene.frame();
    }

    /** How it is called in a sentence. */
    abstract String noun();

    /** How well the operation in hand fits, if it is one that only this kind of sequence has. */
    abstract int ownSuitability(ObservedEnd sender);

    abstract void takeOwn(ObservedEnd sender);

    /** The operation in hand repeats its request. */
    void requestedAgain() {
        touch();
        request.request();
    }

    /** End has come for the first time. */
    void ended() {
        part.state("ended");
    }

    /** Whether a Request_Answer from this end can be meant for it. */
    boolean mayBeAnsweredBy(ObservedEnd sender) {
        return sender != initiator;
    }

    /** How well the operation in hand, whose D_id names it, fits it. */
    int suitability(ObservedEnd sender) {
        return switch (message.operation()) {
            case REQUEST_ANSWER -> !mayBeAnsweredBy(sender) ? 0 : message.has(S_ID) ? POSSIBLE : CERTAIN;
            case END, END_ACK, REQUEST_STATE, REQUEST_STATE_RESPONSE -> bySenderId(sender);
            default -> ownSuitability(sender);
        };
    }

    final int bySenderId(ObservedEnd sender) {
        return idAt(sender) == message.get(S_ID) ? CERTAIN : POSSIBLE;
    }

    /** A Get and a FetchOp, or a Write and a Read, may share identifier and Mx, so that only more can tell them apart. */
    final int byPlace(@Nullable Exposure target, boolean awaited) {
        if (target == null || target.mx() != message.get(MX)) {
            return POSSIBLE;
        }
        return CERTAIN + (target.holds(target.position(message.bytes()), 1) ? 2 : 0) + (awaited ? 1 : 0);
    }

    final long idAt(ObservedEnd owner) {
        return owner == initiator ? initiatorId : responderId;
    }

    /** Enters the identifier that an end knows it by. */
    final void name(ObservedEnd owner, long id) {
        if (owner == initiator) {
            initiatorId = id;
        } else {
            responderId = id;
        }
        owner.add(kindAt(owner), id, this);
    }

    /** Takes S_id of the operation in hand as its sender's identifier, unless that is known. */
    final void learnSenderId(ObservedEnd sender) {
        long id = message.get(S_ID);
        if (idAt(sender) != ObservedEnd.UNKNOWN) {
            return;
        }
        ObservedSequence before = sender.sequence(kindAt(sender), id);
        if (before != null && before.request.first() == 0) {
            before.dispelDoubt();
        } else if (request.first() != 0 && sender.connection.fullyKnown) {
            scene.audit.newId(sender, kindAt(sender), id, before, false);
        }
        name(sender, id);
    }

    /** Holds back an Invalid_D-id_Error, for as long as the capture may merely have missed the request. */
    final void doubt(ObservedEnd owner, String text) {
        doubted = owner;
        doubt = text;
        scene.suspect(this);
    }

    final boolean inDoubt() {
        return doubted != null;
    }

    /** Makes the operation in hand part of it. */
    final void touch() {
        used = scene.frame() != firstFrame;
        lastTime = scene.time();
        scene.step().partOf(part);
    }

    final void take(ObservedEnd sender) {
        used = true;
        scene.step().partOf(part);
        if (sender == doubted) {
            dispelDoubt();
        }
        Operation operation = message.operation();
        boolean namesSender = operation == Operation.REQUEST_STATE_RESPONSE || operation == Operation.END_ACK;
        if (namesSender && sender != initiator && message.get(S_ID) != NONE) {
            learnSenderId(sender);
        }
        switch (operation) {
            case REQUEST_ANSWER -> takeAnswer();
            case END -> takeEnd(sender);
            case END_ACK -> {
                if (end != null) {
                    end.answer();
                }
            }
            default -> takeOwn(sender);
        }
        lastTime = scene.time();
    }

    @Override
    void settle() {
        conclude();
    }

    /** Reports, once, what is left open now that nothing more is to come. */
    void conclude() {
        String unanswered = request.settle();
        if (initiator.connection.lastTime <= lastTime) {
            initiator.connection.abort(unanswered, request.first());
        }
        if (end != null) {
            end.settle();
        }
        accuse();
    }

    /** Reports, once, the faults that were held back in case the capture had missed a frame. */
    void accuse() {
        if (doubted != null && !doubt.isEmpty()) {
            scene.recorder.report(firstFrame, StFindings.INVALID_D_ID, doubt);
            doubt = "";
        }
    }

    @Override
    boolean orphaned() {
        return initiator.connection.forgotten;
    }

    @Override
    void forget() {
        initiator.connection.fullyKnown = false;
        initiator.remove(initiatorKind, initiatorId, this);
        initiator.peer().remove(IdSeries.Kind.R_ID, responderId, this);
    }

    private void dispelDoubt() {
        if (doubted != null) {
            doubted = null;
            scene.recorder.report(
                    firstFrame,
                    StFindings.START_MISSED,
                    "The trace lacks the operation that gave this " + noun() + " its identifier");
        }
    }

    private IdSeries.Kind kindAt(ObservedEnd owner) {
        return owner == initiator ? initiatorKind : IdSeries.Kind.R_ID;
    }

    private void takeAnswer() {
        boolean first = !request.answered();
        request.answer();
        if (message.has(REJECT) && stoppedIn == 0) {
            stoppedIn = scene.frame();
            part.state("rejected");
            scene.report(StFindings.REJECTED, "The " + noun() + " is rejected", request.first());
        } else if (first) {
            part.state("pending");
        }
    }

    private void takeEnd(ObservedEnd sender) {
        if (end == null) {
            end = new ObservedExchange(scene);
            ender = sender;
        }
        if (sender == ender) {
            end.request();
        }
        if (stoppedIn == 0) {
            stoppedIn = scene.frame();
            ended();
        }
    }
}
