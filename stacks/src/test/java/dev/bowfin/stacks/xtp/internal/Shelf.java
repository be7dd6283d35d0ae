package dev.bowfin.stacks.xtp.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.internal.RangeSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** An inbox that keeps all that it is told, holds the engine to the contract, and can run out of room. */
public final class Shelf implements Inbox {
    public static final String FULL = "The disk is full. Free some space.";

    public final List<Kept> items = new ArrayList<>();
    private int callsLeft = Integer.MAX_VALUE;

    /** Of the calls of open, write and finish, those after so many fail. */
    public Shelf fullAfter(int calls) {
        callsLeft = calls;
        return this;
    }

    public boolean hasFailed() {
        return callsLeft < 0;
    }

    public Kept only() {
        assertThat(items).hasSize(1);
        return items.get(0);
    }

    @Override
    public Item open() {
        spend();
        Kept item = new Kept();
        items.add(item);
        return item;
    }

    private void spend() {
        if (--callsLeft < 0) {
            throw new Problem("The disk is full", "Free some space");
        }
    }

    /** One item. */
    public final class Kept implements Item {
        public final RangeSet held = new RangeSet();
        public final List<String> marks = new ArrayList<>();
        public boolean ended;
        public boolean whole;
        public String cause = "";
        public long sent;
        private byte[] array = {};

        public Bytes bytes() {
            return Bytes.of(array, 0, (int) held.end());
        }

        /** What is missing, as "start-end". */
        public List<String> gaps() {
            List<String> gaps = new ArrayList<>();
            held.forEachMissing(0, Math.max(sent, held.end()), (start, end) -> gaps.add(start + "-" + end));
            return gaps;
        }

        @Override
        public void write(long position, Bytes data) {
            assertThat(ended).isFalse();
            spend();
            int end = (int) position + data.length();
            array = end > array.length ? Arrays.copyOf(array, 2 * end) : array;
            Bytes.of(array).put((int) position, data);
            held.add(position, end);
        }

        @Override
        public void endMessage(long position) {
            marks.add(position + " eom");
        }

        @Override
        public void tag(long position, long tag) {
            marks.add(position + " btag " + tag);
        }

        @Override
        public void finish() {
            abandon();
            spend();
            whole = true;
        }

        @Override
        public void retract(String cause, long sent) {
            assertThat(whole).isTrue();
            whole = false;
            this.cause = cause;
            this.sent = sent;
        }

        @Override
        public void abandon() {
            assertThat(ended).isFalse();
            ended = true;
        }

        @Override
        public void abandon(String cause, long sent) {
            abandon();
            this.cause = cause;
            this.sent = sent;
        }
    }
}
