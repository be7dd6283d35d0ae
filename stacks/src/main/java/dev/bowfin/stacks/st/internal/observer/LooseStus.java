package dev.bowfin.stacks.st.internal.observer;

import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The STUs of one Block whose place or length the trace has not shown yet, by STU_num. */
final class LooseStus {
    private final Scene scene;
    private final TreeMap<Integer, Stu> stus = new TreeMap<>();

    LooseStus(Scene scene) {
        this.scene = scene;
    }

    boolean isEmpty() {
        return stus.isEmpty();
    }

    void add(Stu stu) {
        Stu before = stus.get(stu.number);
        if (before == null || (before.proof != Stu.Proof.SOUND && stu.proof == Stu.Proof.SOUND)) {
            stus.put(stu.number, stu);
        }
        scene.unjudged += before == null ? 1 : 0;
    }

    @Nullable
    Stu get(int number) {
        return stus.get(number);
    }

    @Nullable
    Stu remove(int number) {
        Stu stu = stus.remove(number);
        scene.unjudged -= stu == null ? 0 : 1;
        return stu;
    }

    /** Gives up all of them, in order. */
    List<Stu> drain() {
        List<Stu> all = new ArrayList<>(stus.values());
        scene.unjudged -= all.size();
        stus.clear();
        return all;
    }

    /**
     * Places STUs of unknown position by their numbers, taking each missing one to be as large as the largest. The byte
     * before them is left missing whatever their sizes suggest.
     *
     * @param due the number of the first STU after the bytes that the Block has
     * @param end where the Block ends, if the last of them has Last; negative if that is not known
     */
    static void estimate(List<Stu> stus, BlockBytes bytes, int due, long limit, long end) {
        long largest = stus.stream().mapToLong(stu -> stu.least).max().orElse(0);
        Stu top = stus.get(stus.size() - 1);
        long length = (top.number + 1L - due - stus.size()) * largest
                + stus.stream().mapToLong(stu -> stu.least).sum();
        long after = bytes.end();
        long position = top.last && end >= 0 ? end - length : Math.min(after, limit - length);
        int next = due;
        for (Stu stu : stus) {
            position += (stu.number - next) * largest;
            if (position > after) {
                bytes.add(position, stu.frame, stu.at, stu.least);
            }
            position += stu.least;
            next = stu.number + 1;
        }
    }
}
