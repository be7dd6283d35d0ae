package dev.bowfin.stacks.lastport.internal.engine;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.stacks.engine.Inbox;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;

/** The user's inbox as one plug-in's session has it. It knows which items are open, so that none outlives its end. */
final class SessionInbox implements Inbox {
    private final Inbox inbox;
    private final LongConsumer stored;
    private final List<Tracked> open = new ArrayList<>(1);
    private String cause = "the service gave it up";
    private boolean abandoned;

    /** @param stored told the length of each item that is finished */
    SessionInbox(Inbox inbox, LongConsumer stored) {
        this.inbox = inbox;
        this.stored = stored;
    }

    @Override
    public Item open() {
        return new Tracked(inbox.open());
    }

    @Override
    public Item open(String kind) {
        return new Tracked(inbox.open(kind));
    }

    boolean anyOpen() {
        return !open.isEmpty();
    }

    boolean anyAbandoned() {
        return abandoned;
    }

    /** Names the cause for the items that are abandoned from now on. */
    void ending(String why) {
        cause = why;
    }

    void abandonAll() {
        List.copyOf(open).forEach(Item::abandon);
    }

    private final class Tracked implements Item {
        private final Item item;
        private long length;

        Tracked(Item item) {
            this.item = item;
            open.add(this);
        }

        @Override
        public void write(long position, Bytes data) {
            length = Math.max(length, position + data.length());
            item.write(position, data);
        }

        @Override
        public void withdraw(long start, long end) {
            item.withdraw(start, end);
        }

        @Override
        public void endMessage(long position) {
            item.endMessage(position);
        }

        @Override
        public void tag(long position, long tag) {
            item.tag(position, tag);
        }

        @Override
        public void finish() {
            open.remove(this);
            item.finish();
            stored.accept(length);
        }

        @Override
        public void abandon() {
            abandon(cause, length);
        }

        @Override
        public void abandon(String because, long sent) {
            if (open.remove(this)) {
                abandoned = true;
                item.abandon(because, sent);
            }
        }
    }
}
