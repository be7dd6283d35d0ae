package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.BUFX;
import static dev.bowfin.dissectors.st.internal.StFields.OFFSET;

import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.StFindings;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/** The frames in which one Block's STUs first came, and how later copies compare with them. */
final class StuHistory {
    /** Frames are kept by STU_num, but not across a jump larger than this. */
    private static final int LARGEST_JUMP = 64;

    private final Scene scene;
    private final ObservedBlock.Owner owner;
    private final ObservedEnd source;
    private final BlockBytes bytes;
    private final IntArrayList frames = new IntArrayList(2);
    private boolean repeating;

    StuHistory(ObservedBlock.Owner owner, ObservedEnd source, BlockBytes bytes) {
        this.scene = source.connection.scene;
        this.owner = owner;
        this.source = source;
        this.bytes = bytes;
    }

    /** 0 if it is not known. */
    int frameOf(int stu) {
        return stu < frames.size() ? frames.getInt(stu) : 0;
    }

    boolean single() {
        return frames.size() == 1;
    }

    /** Takes the STU in hand, and returns whether it has been seen before. */
    boolean add(Message data, int stu, long position) {
        int size = data.payloadLength();
        int original = frameOf(stu);
        boolean again = size == 0 ? original != 0 : bytes.seen(position, position + size);
        if (!again) {
            repeating = false;
            source.stus.tally(scene.frame(), scene.time());
            if (stu <= frames.size() + LARGEST_JUMP) {
                while (frames.size() <= stu) {
                    frames.add(0);
                }
                frames.set(stu, scene.frame());
            }
            return false;
        }
        if (size == 0) {
            scene.step().repeats(original);
            return true;
        }
        scene.step().retransmits(original);
        if (!repeating || stu == 0) {
            scene.report(StFindings.RETRANSMISSION, "Data comes again, from STU " + stu + " on", original);
        }
        repeating = true;
        Message before = original == 0 ? null : scene.earlier(original);
        boolean samePlace = before != null
                && size == before.payloadLength()
                && data.get(BUFX) == before.get(BUFX)
                && data.get(OFFSET) == before.get(OFFSET);
        if (before == null || !samePlace || !data.payload().sameAs(before.payload())) {
            bytes.disagree();
            if (before != null && samePlace && source.sentIntact(data) && source.sentIntact(before)) {
                owner.differs(scene, original);
            }
        }
        return true;
    }
}
