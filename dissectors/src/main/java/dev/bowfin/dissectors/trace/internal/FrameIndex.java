package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Problem;
import java.util.Arrays;
import java.util.Objects;

/**
 * Where each frame starts, in four bytes a frame. One thread adds; any thread reads what has been published, without
 * a lock.
 */
final class FrameIndex {
    static final int MAX_FRAMES = 2_000_000_000;

    private static final int PAGE_BITS = 13;
    private static final int PAGE_MASK = (1 << PAGE_BITS) - 1;

    private volatile int[][] pages = new int[16][];
    private volatile int published;
    private volatile boolean ended;

    /** For each multiple of 4 GiB, how many frames start before it. */
    private volatile int[] boundaries = {};

    private int[] page = {};
    private int added;
    private long high;

    void add(long position) {
        if ((added & PAGE_MASK) == 0) {
            addPage();
        }
        for (; high < position >>> 32; high++) {
            int[] more = Arrays.copyOf(boundaries, (int) high + 1);
            more[(int) high] = added;
            boundaries = more;
        }
        page[added++ & PAGE_MASK] = (int) position;
    }

    long position(int number) {
        int i = Objects.checkIndex(number - 1, published);
        int[] passed = boundaries;
        int upper = passed.length;
        while (upper > 0 && passed[upper - 1] > i) {
            upper--;
        }
        return (long) upper << 32 | Integer.toUnsignedLong(pages[i >>> PAGE_BITS][i & PAGE_MASK]);
    }

    int count() {
        return published;
    }

    boolean ended() {
        return ended;
    }

    synchronized void publish() {
        if (!ended && published != added) {
            published = added;
            notifyAll();
        }
    }

    /** Any thread may end it; the count is then final. */
    synchronized void end() {
        ended = true;
        notifyAll();
    }

    boolean await(int number) {
        if (number > published) {
            synchronized (this) {
                try {
                    while (number > published && !ended) {
                        wait();
                    }
                } catch (InterruptedException e) {
                    Thread.currentThread().interrupt();
                }
            }
        }
        return number <= published;
    }

    private void addPage() {
        if (added >= MAX_FRAMES) {
            throw new Problem("it has more than 2 billion frames, which is the limit", "Split it with editcap -c");
        }
        int slot = added >>> PAGE_BITS;
        int[][] table = slot < pages.length ? pages : Arrays.copyOf(pages, slot * 2);
        page = new int[PAGE_MASK + 1];
        table[slot] = page;
        pages = table;
    }
}
