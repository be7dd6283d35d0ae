package dev.bowfin.stacks.lastport.internal.observer;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.REQUEST_SEQUENCE;

import dev.bowfin.stacks.lastport.internal.LastportFindings;
import dev.bowfin.stacks.lastport.internal.Offer;
import dev.bowfin.stacks.lastport.internal.Rules;
import dev.bowfin.stacks.observe.Severity;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The solicits that one node has made, and the answers to them. */
final class ObservedSolicits {
    private static final int MOST = 16;
    /** DEC's InfoServer waits up to about 1.5 s before it answers. */
    private static final long PATIENCE = 2 * Rules.SECOND;

    private static final long SOON = 5 * Rules.SECOND;
    /** One stray answer may be for a solicit that the capture missed. */
    private static final int MANY_STRAYS = 3;

    private final Scene scene;
    private final List<Solicit> solicits = new ArrayList<>(0);
    private int strays;

    private static final class Solicit {
        final int id;
        final @Nullable ObservedNode to;
        final Offer sought;
        final int firstFrame;
        int lastFrame;
        boolean answered;
        /** Whether its node went on to connect to that service, as if it had had an answer. */
        boolean used;

        Solicit(int id, @Nullable ObservedNode to, Offer sought, int frame) {
            this.id = id;
            this.to = to;
            this.sought = sought;
            this.firstFrame = frame;
            this.lastFrame = frame;
        }
    }

    ObservedSolicits(Scene scene) {
        this.scene = scene;
    }

    boolean knows(int sequence) {
        return solicits.stream().anyMatch(solicit -> solicit.id == sequence);
    }

    /** Another node that the path check in view has just gone to; null if there is none. */
    @Nullable
    ObservedNode alsoChecked(ObservedNode to) {
        for (Solicit known : solicits) {
            if (known.id == scene.message.get(REQUEST_SEQUENCE)
                    && known.sought.serviceClass() == 0
                    && known.to != null
                    && known.to != to
                    && !known.to.forgotten
                    && !scene.waitedSince(known.lastFrame, Scene.IN_FLIGHT)) {
                return known.to;
            }
        }
        return null;
    }

    /** @param deaf whether the capture is known to lack all that comes to this node */
    void onRequest(@Nullable ObservedNode to, Offer sought, boolean deaf) {
        int sequence = scene.message.get(REQUEST_SEQUENCE);
        for (Solicit known : solicits) {
            if (known.id == sequence && known.to == to && known.sought.equals(sought) && !known.answered) {
                scene.step().repeats(known.firstFrame);
                known.lastFrame = scene.frame;
                return;
            }
        }
        if (solicits.size() == MOST) {
            judge(solicits.remove(0), deaf);
        }
        solicits.add(new Solicit(sequence, to, sought, scene.frame));
    }

    /** A request that went out on several paths is one request, so each answer counts for all of them. */
    void onResponse(ObservedNode from, int serviceClass) {
        int sequence = scene.message.get(REQUEST_SEQUENCE);
        int request = 0;
        Solicit waiting = null;
        for (Solicit solicit : solicits) {
            boolean addressed = solicit.to == null || solicit.to == from || !solicit.to.hasSpoken();
            if (addressed && solicit.sought.serviceClass() == serviceClass) {
                request = solicit.id == sequence ? solicit.lastFrame : request;
                solicit.answered |= solicit.id == sequence;
                waiting = solicit.answered || scene.waitedSince(solicit.lastFrame, PATIENCE) ? waiting : solicit;
            }
        }
        scene.step().answers(request);
        if (request > 0) {
            strays = 0;
        } else if (waiting != null && ++strays == MANY_STRAYS) {
            scene.blame(
                    LastportFindings.WRONG_REQUEST_SEQUENCE,
                    MANY_STRAYS
                            + " Solicit Responses in a row do not copy their request's REQUEST_SEQUENCE; this one has "
                            + Integer.toUnsignedString(sequence) + " for " + Integer.toUnsignedString(waiting.id),
                    waiting.lastFrame);
        }
    }

    void onConnect(int serviceClass, String name) {
        for (Solicit solicit : solicits) {
            solicit.used |= solicit.sought.serviceClass() == serviceClass
                    && solicit.sought.name().equals(name)
                    && !scene.waitedSince(solicit.lastFrame, SOON);
        }
    }

    void settle(boolean deaf) {
        solicits.forEach(solicit -> judge(solicit, deaf));
        solicits.clear();
    }

    private void judge(Solicit solicit, boolean deaf) {
        if (solicit.answered || deaf || !scene.waitedSince(solicit.firstFrame, PATIENCE)) {
            return;
        }
        Offer sought = solicit.sought;
        int again = solicit.lastFrame == solicit.firstFrame ? 0 : solicit.lastFrame;
        if (sought.serviceClass() == 0 || solicit.used) {
            scene.recorder.report(
                    solicit.firstFrame,
                    LastportFindings.UNANSWERED_SOLICIT.as(Severity.NOTE),
                    "The trace has no answer to this "
                            + (solicit.used ? "solicit, but a connect follows" : "path check"),
                    again);
        } else {
            scene.recorder.report(
                    solicit.firstFrame,
                    LastportFindings.UNANSWERED_SOLICIT,
                    "No server answered the solicit for "
                            + (sought.name().isEmpty() ? "any service" : "\"" + sought.name() + "\"") + " of class "
                            + ObservedNode.serviceClass(sought.serviceClass()),
                    again);
        }
    }
}
