package dev.bowfin.stacks.lastport.internal.observer;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.CHECKSUMMED;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DATAGRAM_SIZE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DST_CIRCUIT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.FORCE_CHECKSUM;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.LAST_RATE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.LENGTH;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.MAX_ASSOCIATIONS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.MODE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.PROGRESS_TIMER;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SRC_CIRCUIT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.STOP_REASON;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.dissectors.lastport.internal.MessageKind;
import dev.bowfin.stacks.engine.internal.Table;
import dev.bowfin.stacks.lastport.internal.CircuitTable;
import dev.bowfin.stacks.lastport.internal.CircuitTable.Event;
import dev.bowfin.stacks.lastport.internal.CircuitTable.State;
import dev.bowfin.stacks.lastport.internal.LastportFindings;
import dev.bowfin.stacks.lastport.internal.LastportVariables;
import dev.bowfin.stacks.lastport.internal.Rules;
import dev.bowfin.stacks.observe.Report;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A circuit as the trace shows it. Its frames go to the conversation of its newest association; a Start opens the
 * conversation that its sender's first association will take over.
 */
final class ObservedCircuit {
    static final List<String> COLUMNS = List.of("Circuit", "From", "To", "State", "Path", "Frames", "Path state");

    /** How long after a Start the same Start is a copy, on a running circuit and on one that has ended. */
    private static final long COPY_WINDOW = 5 * Rules.SECOND;

    private static final long LATE_COPY_WINDOW = Rules.SECOND / 5;

    final Side first;
    final Side second;
    final AssociationIndex associations;

    @Nullable
    ObservedCircuit previous;
    /** As agreed; 0 if unknown. */
    int datagramSize;

    private final Scene scene;
    private final int number;
    private final ObservedPaths paths;
    private @Nullable Side strayFrom;
    private int lastFrame;
    private int progressTimer;
    private int forcedIn;
    private int stackFrame;
    private boolean running;
    private boolean ended;
    private boolean finished;

    /** One node's part in it. */
    static final class Side {
        ObservedNode node;

        @Nullable
        State state;
        /** The rate that it last echoed; -1 if unknown. */
        int rate = -1;

        private int id = -1;
        private int startFrame;
        private int starts;
        private long startTime;
        private int datagramSize;
        private int maxAssociations;
        private int progressTimer;
        private int lastFrame;
        private long lastTime;
        private int unchecked;
        private boolean late;
        private boolean hasRun;
        /** Whether its last message was a Start that came when its peer was already running. */
        private boolean startsAgain;

        Side(ObservedNode node) {
            this.node = node;
        }

        private void on(Event event) {
            Table.Cell<State, Event, CircuitTable.Action> cell =
                    state == null ? null : CircuitTable.TABLE.cell(state, event);
            state = cell == null ? state : cell.next();
        }
    }

    ObservedCircuit(Scene scene, int number, ObservedNode client, ObservedNode server) {
        this.scene = scene;
        this.number = number;
        first = new Side(client);
        second = new Side(server);
        paths = new ObservedPaths(scene);
        associations = new AssociationIndex(scene, this);
        lastFrame = scene.frame;
        scene.made++;
    }

    boolean open() {
        return !ended;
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
        if (before.previous != null) {
            before.previous.forgetSilentSince(Integer.MAX_VALUE);
        }
        before.previous = null;
        before.ended = true;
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
        long window = ended ? LATE_COPY_WINDOW : running ? COPY_WINDOW : Long.MAX_VALUE;
        return sender.id == scene.message.get(SRC_CIRCUIT) && scene.time - sender.startTime <= window;
    }

    /** Whether the Stack in view shows that the last Start was no copy: a running circuit answers none with a Stack. */
    boolean isStartedAgain(Side sender) {
        Side starter = other(sender);
        return starter.startsAgain
                && starter.id == scene.message.get(DST_CIRCUIT)
                && scene.time - starter.startTime <= LATE_COPY_WINDOW;
    }

    /** Ends it because one node starts afresh. */
    void supersede(Side starter) {
        if (!ended && associations.anyOpen()) {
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
            return previous == null || !startSeen() || !previous.isAddressedBy(previous.sideOf(sender.node));
        }
        return id == known || (id == 0 && !running && scene.message.kind() == MessageKind.STOP);
    }

    /** Takes a message with a wrong id. True once both nodes use other ids: the capture has missed a new start. */
    boolean yieldsToStray(Side sender) {
        if (strayFrom == other(sender)) {
            end("the nodes went on with another circuit", false);
            return true;
        }
        strayFrom = sender;
        scene.report(
                LastportFindings.UNKNOWN_CIRCUIT,
                scene.title() + " is for circuit " + scene.message.get(DST_CIRCUIT) + ", but "
                        + other(sender).node.name() + " has circuit " + other(sender).id,
                lastFrame);
        return false;
    }

    void onMessage(Side sender) {
        strayFrom = null;
        sender.startsAgain = scene.message.kind() == MessageKind.START && other(sender).hasRun;
        sender.hasRun |= scene.message.kind().isRun();
        switch (scene.message.kind()) {
            case START -> onStart(sender);
            case STACK -> onStack(sender);
            case STOP -> onStop(sender);
            default -> onRun(sender);
        }
        heard(sender);
    }

    void onPathCheck(Side sender) {
        associations.file(sender);
        heard(sender);
    }

    /** @param orderly whether a user stopped it */
    void end(String why, boolean orderly) {
        if (!ended) {
            ended = true;
            associations.end(why, orderly);
            paths.judgePurge();
        }
    }

    /** Reports what was left unanswered; nothing more is expected. */
    void finish() {
        if (finished) {
            return;
        }
        finished = true;
        boolean answered = running || stackFrame > 0 || second.lastFrame > 0;
        if (startSeen()
                && !answered
                && (first.starts > 2 || ended || scene.waitedSince(first.startFrame, 2 * Rules.SECOND))) {
            String text = second.node.name() + " did not answer " + Text.count(first.starts, "Start");
            scene.recorder.report(first.startFrame, LastportFindings.UNANSWERED_START, text);
            associations.explain(text, first.startFrame);
        }
        paths.judgePurge();
        associations.finish();
    }

    /** True if the whole circuit is forgotten. */
    boolean forgetSilentSince(int frame) {
        if (lastFrame < frame) {
            finish();
        }
        associations.forgetSilentSince(frame);
        if (previous != null && previous.forgetSilentSince(frame)) {
            previous = null;
        }
        return lastFrame < frame;
    }

    Stream<Report.Row> rows() {
        return paths.rows(List.of(
                String.valueOf(number),
                first.node.name(),
                second.node.name(),
                ended ? "ended" : running ? "running" : "starting"));
    }

    private void heard(Side sender) {
        long silence = scene.time - sender.lastTime;
        if (running
                && !ended
                && progressTimer > 0
                && sender.lastFrame > 0
                && !sender.late
                && silence > progressTimer * Rules.SECOND / 3 + Rules.SECOND) {
            sender.late = true;
            scene.report(
                    LastportFindings.LATE_KEEPALIVE,
                    sender.node.name() + " was silent for " + Text.duration(silence) + "; PROGRESS_TIMER is "
                            + progressTimer + " s",
                    sender.lastFrame);
        }
        lastFrame = scene.frame;
        sender.lastFrame = scene.frame;
        sender.lastTime = scene.time;
        sender.rate = scene.message.get(LAST_RATE);
        scene.step().annotate(LastportVariables.CIRCUIT_NUMBER, number);
        paths.onMessage(sender == first, sender.node);
    }

    private void onStart(Side sender) {
        LastportMessage start = scene.message;
        Side receiver = other(sender);
        if (sender.starts++ > 0) {
            scene.repeats(sender.startFrame);
        } else {
            sender.id = start.get(SRC_CIRCUIT);
            sender.startFrame = scene.frame;
            sender.datagramSize = start.get(DATAGRAM_SIZE);
            sender.maxAssociations = start.get(MAX_ASSOCIATIONS);
            sender.progressTimer = start.get(PROGRESS_TIMER);
            checkOffer();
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
        if (!running && !ended && stackFrame == 0) {
            sender.state = State.STARTED;
            receiver.state = receiver.starts > 0 ? State.STARTED : null;
        }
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
        forcedIn = sender.starts > 0 && forcedIn == sender.startFrame ? 0 : forcedIn;
        checkOffer();
        if (receiver.starts > 0) {
            scene.step().answers(receiver.startFrame);
            scene.checkNotRaised(DATAGRAM_SIZE, receiver.datagramSize, receiver.startFrame);
            scene.checkNotRaised(MAX_ASSOCIATIONS, receiver.maxAssociations, receiver.startFrame);
            scene.checkNotRaised(PROGRESS_TIMER, receiver.progressTimer, receiver.startFrame);
        }
        sender.state = State.STACK_SENT;
        receiver.on(Event.STACK_RECEIVED);
    }

    private void checkOffer() {
        LastportMessage offer = scene.message;
        forcedIn = forcedIn == 0 && offer.is(FORCE_CHECKSUM) ? scene.frame : forcedIn;
        if (offer.get(PROGRESS_TIMER) == 0 || offer.get(DATAGRAM_SIZE) <= Rules.DATA_HEADER) {
            scene.report(
                    LastportFindings.BAD_OFFER,
                    "No circuit can work with a datagram size of " + offer.get(DATAGRAM_SIZE)
                            + " and a progress timer of " + offer.get(PROGRESS_TIMER) + " s");
        }
    }

    private void onStop(Side sender) {
        int reason = scene.message.stopReason();
        Side receiver = other(sender);
        associations.file(sender);
        sender.state = State.HALTED;
        receiver.state = State.HALTED;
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
            scene.report(LastportFindings.CIRCUIT_STOPPED, why);
        }
        end(why, orderly);
    }

    private void onRun(Side sender) {
        LastportMessage run = scene.message;
        Side receiver = other(sender);
        receiver.id = run.get(DST_CIRCUIT);
        if (!ended) {
            running = true;
            sender.state = State.RUNNING;
            receiver.on(Event.RUN_RECEIVED);
        }
        associations.onMessage(sender);
        if (forcedIn > 0 && stackFrame > 0 && !run.is(CHECKSUMMED) && sender.unchecked++ < LastportObserver.MAX_ALIKE) {
            scene.report(
                    LastportFindings.CHECKSUM_MISSING,
                    scene.title() + " has no checksum, though the circuit forces them",
                    forcedIn);
        }
        if (datagramSize > 0 && !ended && run.get(LENGTH) > datagramSize) {
            scene.report(
                    LastportFindings.DATAGRAM_TOO_LONG,
                    scene.title() + " has " + run.get(LENGTH) + " bytes; the circuit agreed on " + datagramSize,
                    stackFrame);
        }
        if (run.is(MODE)) {
            scene.report(LastportFindings.UNKNOWN_MODE, scene.title() + " has mode " + run.get(MODE));
        }
    }
}
