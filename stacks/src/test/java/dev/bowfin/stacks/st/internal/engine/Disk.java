package dev.bowfin.stacks.st.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.internal.RangeSet;
import java.util.ArrayList;
import java.util.List;

/** An inbox that holds an engine to the contract, and can fill up. */
final class Disk implements Inbox {
    static final int LARGEST = 1 << 18;

    final List<File> files = new ArrayList<>();

    /** How many more calls of open, write and finish succeed. */
    int callsLeft = Integer.MAX_VALUE;

    boolean failsToFinish;

    final class File implements Item {
        final String kind;
        final RangeSet held = new RangeSet();
        final Bytes bytes = Bytes.zeros(LARGEST);

        /** "whole", or the cause of its loss; empty while it is open. */
        String fate = "";

        private long reach;

        File(String kind) {
            this.kind = kind;
        }

        @Override
        public void write(long position, Bytes data) {
            assertThat(fate).isEmpty();
            spend();
            bytes.put((int) position, data);
            held.add(position, position + data.length());
        }

        @Override
        public void withdraw(long start, long end) {
            held.remove(start, end);
        }

        @Override
        public void finish() {
            abandon("not stored", 0);
            callsLeft = failsToFinish ? 0 : callsLeft;
            spend();
            assertThat(held.containsAll(0, held.size())).as("no gap").isTrue();
            fate = "whole";
        }

        @Override
        public void abandon() {
            throw new AssertionError("A loss has no cause");
        }

        @Override
        public void abandon(String cause, long sent) {
            assertThat(fate).isEmpty();
            fate = cause;
            reach = sent;
        }

        Bytes content() {
            return bytes.slice(0, (int) held.size());
        }
    }

    @Override
    public Item open() {
        throw new AssertionError("An item has no kind");
    }

    @Override
    public Item open(String kind) {
        spend();
        File file = new File(kind);
        files.add(file);
        return file;
    }

    File last() {
        return files.get(files.size() - 1);
    }

    /** How far the sender of the first file is said to have sent. */
    long sent() {
        return files.get(0).reach;
    }

    List<String> listing() {
        return files.stream()
                .map(file -> file.kind + " " + file.held.size() + " " + file.fate)
                .toList();
    }

    private void spend() {
        if (callsLeft-- <= 0) {
            throw new Problem("The disk is full", "Free some space");
        }
    }
}
