package dev.bowfin.stacks.lastport.internal.observer;

import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.observe.Severity;
import java.util.ArrayList;
import java.util.List;

/**
 * One end's messages with an id that the trace does not give out. Such a message may be a late one, or follow a start
 * that the capture missed. So the end is named only if it keeps sending them while its peer is heard.
 */
final class Strays {
    private final Scene scene;
    private final FindingType type;
    private final List<Stray> strays = new ArrayList<>(0);
    private int occasions;
    private int lastOccasion;

    private record Stray(int frame, End sender, String text, int evidence) {}

    Strays(Scene scene, FindingType type) {
        this.scene = scene;
        this.type = type;
    }

    /** Takes the message in view, which gets a finding. */
    void add(End sender, String text, int evidence) {
        if (strays.size() < Scene.MAX_ALIKE) {
            strays.add(new Stray(scene.frame, sender, text, evidence));
        }
        count();
    }

    /** Counts the message in view. Those that come close together may have been held back together. */
    void count() {
        if (lastOccasion == 0 || scene.waitedSince(lastOccasion, 2 * Scene.IN_FLIGHT)) {
            lastOccasion = scene.frame;
            occasions++;
        }
    }

    /** Whether the end has sent only such messages since a frame, and has been doing so for a while. */
    boolean isAllSince(int frame) {
        return !strays.isEmpty()
                && strays.get(0).frame > frame
                && scene.waitedSince(strays.get(0).frame, 2 * Scene.IN_FLIGHT);
    }

    /** The peer has turned out to know the id. */
    void withdraw() {
        strays.clear();
        occasions = 0;
    }

    /** @param lacksFrames whether the capture is known to have missed frames of the circuit */
    void settle(Presence peer, boolean lacksFrames) {
        boolean named = occasions >= Scene.REPEATED && peer.lastFrame > strays.get(0).frame;
        FindingType weighed = lacksFrames && !named ? type.as(Severity.NOTE) : type;
        for (Stray stray : strays) {
            scene.recorder.report(stray.frame, weighed, named ? stray.sender : null, stray.text, stray.evidence);
        }
        withdraw();
    }
}
