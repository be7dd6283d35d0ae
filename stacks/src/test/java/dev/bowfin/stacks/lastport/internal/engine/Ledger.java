package dev.bowfin.stacks.lastport.internal.engine;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.stacks.engine.Inbox;
import java.util.ArrayList;
import java.util.List;

/** An inbox that gives one line for each item that has ended, and whose disk can be full. */
final class Ledger implements Inbox {
    final List<String> ended = new ArrayList<>();
    /** "open", "write" or "finish". */
    String failsAt = "";

    @Override
    public Item open() {
        return open("data");
    }

    @Override
    public Item open(String kind) {
        fail("open");
        StringBuilder line = new StringBuilder(kind);
        return new Item() {
            @Override
            public void write(long position, Bytes data) {
                fail("write");
                line.append(' ').append(position).append(':').append(data);
            }

            @Override
            public void finish() {
                fail("finish");
                ended.add(line.toString());
            }

            @Override
            public void abandon() {
                abandon("no cause", 0);
            }

            @Override
            public void abandon(String cause, long sent) {
                ended.add(line + " of " + sent + ", abandoned: " + cause);
            }
        };
    }

    private void fail(String step) {
        if (step.equals(failsAt)) {
            throw new Problem("The disk is full", "");
        }
    }
}
