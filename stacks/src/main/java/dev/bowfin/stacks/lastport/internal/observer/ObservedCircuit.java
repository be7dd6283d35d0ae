package dev.bowfin.stacks.lastport.internal.observer;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.CHECKSUMMED;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DATAGRAM_SIZE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DST_CIRCUIT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.FORCE_CHECKSUM;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.LENGTH;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.MAX_ASSOCIATIONS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.PROGRESS_TIMER;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.PURGE_PATHS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SRC_CIRCUIT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.STOP_REASON;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.VERSION;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.dissectors.lastport.internal.MessageKind;
import dev.bowfin.stacks.lastport.internal.CircuitTable.State;
import dev.bowfin.stacks.lastport.internal.LastportFindings;
import dev.bowfin.stacks.lastport.internal.LastportVariables;
import dev.bowfin.stacks.lastport.internal.Rules;
import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Report;
import dev.bowfin.stacks.observe.Retention;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A circuit as the trace shows it. Its frames go to the conversation of its newest association; a Start opens the
 * conversation that its sender's first association will take over.
 */
final class ObservedCircuit extends Retention.Entry {
    static final List<String> COLUMNS = List.of("Circuit", "From", "To", "State", "Path", "Frames", "Path state");

    /** How long after a Start the same Start is a copy, on a running circuit and on one that has ended. */
    private static final long COPY_WINDOW = 5 * Rules.SECOND;

    private static final long LATE_COPY_WINDOW = Rules.SECOND / 5;

    final Side first;
    final Side second;
    final AssociationIndex associations;
    final ObservedPaths paths;

    @Nullable
    ObservedCircuit previous;
    /** As agreed; 0 if unknown. */
    int datagramSize;

    int maxAssociations;
    boolean forgotten;
    /** Whether the capture is known to have missed some of its frames. */
    boolean lacksFrames;

    private final Scene scene;
    private final int number;

    private @Nullable Side strayFrom;

    private int lastFrame;
    private long lastTime;
    private long confusedUntil = Long.MIN_VALUE;
    private int progressTimer;
    /** The frame before a silence in which the nodes would have stopped it (table 4-2); 0 if none is unexplained. */
    private int silentSince;

    private int forcedIn;
    private int stackFrame;
    private boolean running;
    private boolean ended;

    /** One node's part in it. */
    static final class Side extends Presence {
        ObservedNode node;

        @Nullable
        State state;
        /** The rate that it last echoed; -1 if unknown. */
        int rate = -1;

        private final Strays strays;
        private int id = -1;
        private int startFrame;
        private int starts;
        private int lastStart;
        private int version;
        private long startTime;
        private int datagramSize;
        private int maxAssociations;
        private int progressTimer;
        private int unchecked;

        private boolean late;
        private boolean hasRun;
        /** Whether its last message was a Start that came when its peer was already running. */
        private boolean startsAgain;

        Side(Scene scene, ObservedNode node) {
            this.node = node;
            strays = new Strays(scene, LastportFindings.UNKNOWN_CIRCUIT);
        }
    }

    ObservedCircuit(Scene scene, int number, ObservedNode client, ObservedNode server) {
        this.scene = scene;
        this.number = number;
        first = new Side(scene, client);
        second = new Side(scene, server);
        paths = new ObservedPaths(scene);
        associations = new AssociationIndex(scene, this);
        lastFrame = scene.frame;
    }

    boolean open() {
        return !ended;
    }

    boolean isRunning() {
        return running && !ended;
    }

    /** Whether a Start is in the trace, and nothing yet shows that it was answered. */
    boolean lacksStack() {
        return startSeen() && stackFrame == 0 && !running && !ended;
    }

    /** Whether the Stack in view answers a Start that has been seen, or repeats a Stack. */
    boolean expectsStack(Side sender) {
        Side starter = other(sender);
        return !ended && (starter.starts > 0 || !running) && starter.id == scene.message.get(DST_CIRCUIT);
    }

    /** Whether the message in view is what one side would send next. */
    boolean expects(Side sender) {
        MessageKind kind = scene.message.kind();
        if (kind == MessageKind.START || kind == MessageKind.STACK) {
            return lacksStack();
        }
        if (kind == MessageKind.STOP || kind == MessageKind.CONNECT_REQUEST) {
            return kind == MessageKind.STOP ? !associations.anyInUse() : !associations.anyOpen();
        }
        ObservedAssociation association = associations.find(sender);
        return association != null && association.expects();
    }

    /** The frame in view could be on this circuit or another, and so could those that answer it. */
    void confuse() {
        confusedUntil = scene.time + Rules.SECOND;
    }

    /** For a circuit that its Stack is the first to show. */
    ObservedCircuit expectClient() {
        associations.expectFrom(first);
        return this;
    }

    /** Whether the capture is known to hold nothing of what one side sends. */
    boolean isUnheard(Side side) {
        return side.lastFrame == 0 && other(side).node.deaf;
    }

    /** Notes that the trace lacks frames of one side that the other has acted on. */
    void onMissed(Side sender) {
        lacksFrames = true;
        other(sender).node.deaf |= !sender.node.hasSpoken();
    }

    boolean wasSetUp() {
        return startSeen() || stackFrame > 0;
    }

    /** Whether every Run message since its start can only have been filed here, and none from before has been. */
    boolean isUnmistakable() {
        return wasSetUp()
                && !ended
                && first.node.addresses.size() + second.node.addresses.size() == 2
                && (previous == null
                        || previous.first.id != first.id
                        || !previous.first.hasSpoken()
                        || scene.time - previous.lastTime > COPY_WINDOW);
    }

    boolean startSeen() {
        return first.starts > 0;
    }

    Side sideOf(ObservedNode node) {
        return first.node == node ? first : second;
    }

    Side other(Side side) {
        return side == first ? second : first;
    }

    void follow(ObservedCircuit before) {
        before.previous = null;
        before.end("the nodes went on with another circuit", false);
        previous = before;
    }

    void replace(ObservedNode old, ObservedNode node) {
        sideOf(old).node = node;
        previous = null;
    }

    /** Whether the Start in view is a repeat on this circuit, or crosses the one that opened it. */
    boolean takesStart(Side sender) {
        if (sender.starts == 0) {
            // The crossing Start may pass the capture after the Stack that answers the other.
            return !ended
                    && other(sender).starts > 0
                    && (stackFrame == 0 || sender.id == scene.message.get(SRC_CIRCUIT))
                    && (!running || scene.time - other(sender).startTime <= LATE_COPY_WINDOW);
        }
        // Nodes use the same ids again at once, so a Start is a copy only while the circuit has a use.
        return !ended
                && sender.id == scene.message.get(SRC_CIRCUIT)
                && (!running || (associations.anyInUse() && scene.time - sender.startTime <= COPY_WINDOW));
    }

    /** Whether the Start in view is one of this circuit's that comes after another circuit's. */
    boolean isLateCopyOfStart(Side sender) {
        return sender.starts > 0
                && sender.id == scene.message.get(SRC_CIRCUIT)
                && scene.time - sender.startTime <= LATE_COPY_WINDOW;
    }

    /** Whether the Stack in view shows a new circuit with the same ids: a running one answers no Start with a Stack. */
    boolean isStartedAgain(Side sender) {
        Side starter = other(sender);
        boolean spent = sender.hasRun && !associations.anyInUse() && scene.isSentAgain(sender.lastFrame);
        return starter.id == scene.message.get(DST_CIRCUIT)
                && (spent || (starter.startsAgain && scene.time - starter.startTime <= LATE_COPY_WINDOW));
    }

    /** Ends it because one node starts afresh. */
    void supersede(Side starter) {
        if (!ended && associations.anyOpen()) {
            // No end is named, since its Stop may have been lost.
            scene.report(
                    LastportFindings.NODE_RESTARTED,
                    starter.node.name() + " starts a new circuit while associations are open on the old one",
                    lastFrame);
        }
        end(starter.node.name() + " started a new circuit", false);
    }

    boolean isAddressedBy(Side sender) {
        int id = scene.message.get(DST_CIRCUIT);
        int known = other(sender).id;
        if (known < 0) {
            // What is still on its way to the circuit before must not give this one its id.
            return previous == null
                    || !startSeen()
                    || (scene.message.kind() == MessageKind.CONNECT_REQUEST && previous.first.id == first.id)
                    || !previous.isAddressedBy(previous.sideOf(sender.node));
        }
        return id == known || (id == 0 && !running && scene.message.kind() == MessageKind.STOP);
    }

    /** Takes a message with a wrong id. True once both nodes use other ids: the capture has missed a new start. */
    boolean yieldsToStray(Side sender) {
        boolean oneSided = !other(sender).hasSpoken() && (running || stackFrame > 0);
        // With the Stack missed, nothing shows that the Run messages are on the circuit of that Start.
        boolean unproven = running && previous == null && startSeen() && stackFrame == 0 && !sender.hasRun;
        // After a late start, the two ids may have been learnt from different circuits.
        boolean mispaired = !wasSetUp() && sender.strays.isAllSince(sender.lastOnCircuit);
        if (strayFrom == other(sender) || oneSided || unproven || mispaired) {
            first.strays.withdraw();
            second.strays.withdraw();
            end("the nodes went on with another circuit", false);
            return true;
        }
        strayFrom = sender;
        ObservedAssociation newest = associations.file(sender);
        if (newest != null) {
            String text = scene.title() + " is for circuit " + scene.message.get(DST_CIRCUIT) + ", but "
                    + other(sender).node.name() + " has circuit " + other(sender).id;
            sender.strays.add(newest.endOf(sender), text, lastFrame);
        }
        return false;
    }

    void onMessage(Side sender) {
        MessageKind kind = scene.message.kind();
        scene.guess = scene.time < confusedUntil;
        strayFrom = null;
        sender.startsAgain = kind == MessageKind.START && other(sender).hasRun;
        sender.hasRun |= kind.isRun();
        sender.lastOnCircuit = ended || kind == MessageKind.STOP ? sender.lastOnCircuit : scene.frame;
        boolean wasOpen = !ended;
        switch (kind) {
            case START -> onStart(sender);
            case STACK -> onStack(sender);
            case STOP -> onStop(sender);
            default -> onRun(sender);
        }
        if (wasOpen && !scene.copy && scene.recorder.detailed()) {
            sender.state = Walk.senderOnCircuit(kind);
            other(sender).state = Walk.receiverOnCircuit(other(sender).state, kind);
        }
        heard(sender);
    }

    void onPathCheck(Side sender) {
        associations.file(sender);
        MessageKind kind = scene.message.kind();
        // DEC's server sends one last keep-alive before its Stop, so only the next shows that the circuit lives on.
        if (silentSince > 0
                && kind == MessageKind.SOLICIT_REQUEST
                && scene.time - lastTime >= progressTimer * Rules.SECOND / 4) {
            explainSilence(null);
        }
        noteSilence();
        if (kind == MessageKind.SOLICIT_REQUEST) {
            sender.lastOnCircuit = scene.frame;

            if (running && !scene.message.is(PURGE_PATHS)) {
                other(sender).onChecked(scene);
            }
        } else if (kind == MessageKind.SOLICIT_RESPONSE) {
            sender.onCheckAnswered();
        }
        heard(sender);
    }

    /** @param orderly whether a user stopped it */
    void end(String why, boolean orderly) {
        if (!ended) {
            ended = true;
            first.node.onEnded(this);
            second.node.onEnded(this);
            associations.end(why, orderly);
            paths.judgePurge();
        }
    }

    @Override
    protected void settle() {
        boolean answered = running || stackFrame > 0 || second.lastFrame > 0;
        if (startSeen()
                && !answered
                && !first.node.deaf
                && (first.starts > 2
                        || (!mayBeCopy() && (ended || scene.waitedSince(first.startFrame, 2 * Rules.SECOND))))) {
            String text = second.node.name() + " did not answer " + Text.count(first.starts, "Start");
            boolean owed = first.starts > 2 && first.version == LastportMessage.PROTOCOL_VERSION;
            scene.recorder.report(
                    first.startFrame, LastportFindings.UNANSWERED_START, owed ? End.RESPONDER : null, text);
            associations.explain(text, first.startFrame);
        }
        paths.judgePurge();
        first.strays.settle(second, lacksFrames);
        second.strays.settle(first, lacksFrames);
        ObservedAssociation newest = associations.newest();
        if (newest != null) {
            for (Side side : List.of(first, second)) {
                String name = side.node.name();
                End end = newest.endOf(side);
                side.checks.settle(
                        newest.log,
                        LastportFindings.PATH_CHECK_IGNORED,
                        end,
                        name + " went on without an answer to",
                        "path checks");
                paths.echoes(side == first)
                        .settle(
                                newest.log,
                                LastportFindings.RATE_NOT_ECHOED,
                                end,
                                name + " did not echo the rate after",
                                "messages that set it");
            }
        }
    }

    @Override
    protected void forget() {
        forgotten = true;
        previous = null;
        first.node.leave(second.node, this);
        second.node.leave(first.node, this);
    }

    @Override
    protected @Nullable ConversationLog conversation() {
        ObservedAssociation newest = associations.newest();
        return newest == null ? null : newest.log;
    }

    @Override
    protected boolean ended() {
        return ended;
    }

    @Override
    protected boolean orphaned() {
        return first.node.forgotten || second.node.forgotten;
    }

    Stream<Report.Row> rows() {
        return paths.rows(List.of(
                String.valueOf(number),
                first.node.name(),
                second.node.name(),
                ended ? "ended" : running ? "running" : "starting"));
    }

    /** Whether its Start may be no more than the link's copy of the last circuit's. */
    private boolean mayBeCopy() {
        return previous != null
                && previous.first.id == first.id
                && first.startTime - previous.first.startTime <= COPY_WINDOW;
    }

    private void heard(Side sender) {
        touch();

        long silence = scene.time - sender.lastTime;
        if (running
                && !ended
                && progressTimer > 0
                && sender.lastFrame > 0
                && !sender.late
                && silentSince == 0
                && silence > progressTimer * Rules.SECOND / 3 + Rules.SECOND) {
            sender.late = true;
            scene.blame(
                    LastportFindings.LATE_KEEPALIVE,
                    sender.node.name() + " was silent for " + Text.duration(silence) + "; PROGRESS_TIMER is "
                            + progressTimer + " s",
                    sender.lastFrame);
        }
        lastFrame = scene.frame;
        lastTime = scene.time;
        sender.onHeard(scene);
        sender.rate = scene.message.lastRate();
        scene.step().annotate(LastportVariables.CIRCUIT_NUMBER, number);
        paths.onMessage(sender == first, sender.node);
    }

    private void onStart(Side sender) {
        LastportMessage start = scene.message;
        Side receiver = other(sender);
        sender.starts += scene.isSentAgain(sender.lastStart) ? 1 : 0;
        if (sender.startFrame > 0) {
            scene.repeats(sender.startFrame);
        } else {
            sender.id = start.get(SRC_CIRCUIT);
            sender.startFrame = scene.frame;
            noteForcing();
            if (receiver.starts > 0) {
                ObservedNode lesser = Rules.yields(sender.node.id, receiver.node.id) ? sender.node : receiver.node;
                scene.report(
                        LastportFindings.SIMULTANEOUS_START,
                        "Both nodes start a circuit; " + lesser.name() + " is the one to answer",
                        receiver.startFrame);
            } else {
                associations.expectFrom(sender);
            }
        }
        sender.startTime = scene.time;
        sender.lastStart = scene.frame;
        sender.version = start.get(VERSION);
        // A Stack may answer any of them.
        sender.datagramSize = Math.max(sender.datagramSize, start.get(DATAGRAM_SIZE));
        sender.maxAssociations = Math.max(sender.maxAssociations, start.get(MAX_ASSOCIATIONS));
        sender.progressTimer = Math.max(sender.progressTimer, start.get(PROGRESS_TIMER));
        associations.file(sender);
    }

    private void onStack(Side sender) {
        LastportMessage stack = scene.message;
        Side receiver = other(sender);
        boolean repeat = stackFrame > 0 && sender.id == stack.get(SRC_CIRCUIT);
        associations.file(sender);
        if (repeat) {
            scene.repeats(stackFrame);
        }
        if (repeat || running || ended) {
            return;
        }
        stackFrame = scene.frame;
        sender.id = stack.get(SRC_CIRCUIT);
        receiver.id = stack.get(DST_CIRCUIT);
        datagramSize = stack.get(DATAGRAM_SIZE);
        progressTimer = stack.get(PROGRESS_TIMER);
        maxAssociations = stack.get(MAX_ASSOCIATIONS);
        forcedIn = sender.starts > 0 && forcedIn == sender.startFrame ? 0 : forcedIn;
        noteForcing();
        ObservedAssociation newest = associations.newest();
        // The client was heard before, so its Start belongs in the trace.
        if (receiver.starts == 0
                && newest != null
                && previous == null
                && receiver.node.hasSpoken()
                && receiver.node.circuits.size() == 1) {
            newest.missed(newest.endOf(receiver), 1, 0);
        }
        if (receiver.starts > 0) {
            scene.step().answers(receiver.startFrame);
            scene.checkNotRaised(DATAGRAM_SIZE, receiver.datagramSize, receiver.lastStart);
            scene.checkNotRaised(MAX_ASSOCIATIONS, receiver.maxAssociations, receiver.lastStart);
            scene.checkNotRaised(PROGRESS_TIMER, receiver.progressTimer, receiver.lastStart);
            if (stack.get(VERSION) != receiver.version) {
                scene.blame(
                        LastportFindings.VERSION_ACCEPTED,
                        "A Stack of version " + stack.get(VERSION) + " answers a Start of version " + receiver.version,
                        receiver.lastStart);
            }
        }
    }

    private void noteForcing() {
        forcedIn = forcedIn == 0 && scene.message.is(FORCE_CHECKSUM) ? scene.frame : forcedIn;
    }

    private void onStop(Side sender) {
        int reason = scene.message.stopReason();
        Side receiver = other(sender);
        associations.file(sender);
        associations.onStop(sender);
        if (ended) {
            return;
        }
        boolean orderly = reason == Rules.STOP_BY_USER || reason == 0;
        String why = sender.node.name() + (running ? " stopped" : " gave up") + " the circuit with "
                + Rules.reason(STOP_REASON, reason);
        long silence = scene.time - receiver.lastTime;
        if (!orderly
                && progressTimer > 0
                && receiver.lastFrame > 0
                && silence >= progressTimer * Rules.SECOND * 9 / 10) {
            why = sender.node.name() + " stopped the circuit after " + Text.duration(silence)
                    + " without a message from " + receiver.node.name();
            scene.report(LastportFindings.PROGRESS_TIMEOUT, why, receiver.lastFrame);
        } else if (!orderly) {
            // With any other reason the sender says that its peer is at fault.
            scene.step()
                    .report(
                            LastportFindings.CIRCUIT_STOPPED,
                            reason == Rules.STOP_NO_RESOURCES ? scene.role() : null,
                            why);
        }
        end(why, orderly);
    }

    private void onRun(Side sender) {
        LastportMessage run = scene.message;
        Side receiver = other(sender);
        receiver.id = run.get(DST_CIRCUIT);
        // After another circuit, the Start may be a late copy whose Stack came long ago.
        boolean stackMissed = previous == null && lacksStack() && sender.starts > 0 && receiver.starts == 0;
        noteSilence();
        if (silentSince > 0 && !ended) {
            explainSilence(associations.find(sender));
        }
        running |= !ended;
        ObservedAssociation association = associations.onMessage(sender);
        if (stackMissed && association != null) {
            association.missed(association.endOf(receiver), 1, sender.startFrame);
        }
        if (forcedIn > 0 && stackFrame > 0 && !run.is(CHECKSUMMED) && sender.unchecked++ < Scene.MAX_ALIKE) {
            scene.blame(
                    LastportFindings.CHECKSUM_MISSING,
                    scene.title() + " has no checksum, though the circuit forces them",
                    forcedIn);
        }
        if (datagramSize > 0 && !ended && run.get(LENGTH) > datagramSize) {
            scene.blameIf(
                    association == null || association.isOnItsCircuit(),
                    LastportFindings.DATAGRAM_TOO_LONG,
                    scene.title() + " has " + run.get(LENGTH) + " bytes; the circuit agreed on " + datagramSize,
                    stackFrame);
        }
    }

    private void noteSilence() {
        long limit = progressTimer * Rules.SECOND;
        if (scene.time - lastTime > limit && limit > 0 && !ended && scene.recorder.silence(lastFrame) > limit) {
            silentSince = lastFrame;
        }
    }

    /** The circuit has outlived a silence. If a slot's numbers have moved on, the capture stood still; if not, its clock stepped. */
    private void explainSilence(@Nullable ObservedAssociation association) {
        if (association != null && association.transactions.skipsNumbers()) {
            association.missed(End.INITIATOR, 1, silentSince);
        } else {
            scene.recorder.clockStepped(silentSince);
        }
        silentSince = 0;
        first.lastTime = scene.time;
        second.lastTime = scene.time;
    }
}
