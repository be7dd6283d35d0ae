package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.LAST;
import static dev.bowfin.dissectors.st.internal.StFields.STU_NUM;

import dev.bowfin.stacks.st.internal.Exposure;
import dev.bowfin.stacks.st.internal.Message;
import java.util.Map;
import java.util.TreeMap;

/**
 * STUs of a Block whose start the trace lacks, as when a capture begins in the middle of it. Bufx and Offset have
 * nothing to count from, but STU_num gives their order, and those with consecutive numbers adjoin.
 */
final class StrayStus {
    private final Scene scene;
    private final TreeMap<Integer, Stu> stus = new TreeMap<>();
    private int largest;
    private boolean hasLast;

    private record Stu(int frame, int at, int size) {}

    StrayStus(Scene scene) {
        this.scene = scene;
    }

    /** Takes the Data in hand. */
    void add() {
        Message data = scene.message;
        Stu stu = new Stu(scene.frame(), scene.payloadStart(), data.payloadLength());
        Stu before = stus.putIfAbsent(data.getInt(STU_NUM), stu);
        if (before != null && stu.size > 0) {
            scene.step().retransmits(before.frame);
        }
        largest = Math.max(largest, stu.size);
        hasLast |= data.has(LAST);
    }

    /** Gives up an STU that has come again with a place, and returns its frame; 0 if it was not among them. */
    int remove(int number) {
        Stu stu = stus.remove(number);
        return stu == null ? 0 : stu.frame;
    }

    /** Where they end in their Block, if each missing STU is as large as the largest. */
    long end() {
        long missing = stus.isEmpty() ? 0 : stus.lastKey() + 1L - stus.size();
        return missing * largest + stus.values().stream().mapToLong(Stu::size).sum();
    }

    /** Places them by an exposure that the trace has shown since. */
    void place(BlockBytes bytes, Exposure exposure) {
        for (Stu stu : stus.values()) {
            Message data = scene.earlier(stu.frame);
            if (stu.size > 0 && exposure.checkStu(data.bytes(), stu.size) == null) {
                bytes.add(exposure.position(data.bytes()), stu.frame, stu.at, stu.size);
            }
        }
    }

    /**
     * Places them in order, with the Block's first byte left missing whatever their sizes suggest.
     *
     * @param full whether the Block is known to reach its limit
     */
    void estimate(BlockBytes bytes, long limit, boolean full) {
        long position = (full && hasLast) || end() > limit ? limit - end() : 0;
        int due = 0;
        for (Map.Entry<Integer, Stu> entry : stus.entrySet()) {
            Stu stu = entry.getValue();
            position += (long) (entry.getKey() - due) * largest;
            if (position > 0 && stu.size > 0) {
                bytes.add(position, stu.frame, stu.at, stu.size);
            }
            position += stu.size;
            due = entry.getKey() + 1;
        }
    }
}
