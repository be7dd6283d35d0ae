package dev.bowfin.app.fuzz;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.stacks.engine.Inbox;

/** Fails if a peer's claims could make a received file much larger than what the peer has sent. */
final class CheckedInbox implements Inbox {
    /** How far an engine's window may reach past the data that has come. */
    private static final long AHEAD = 256 << 20;

    private long arrived;

    void arrived(int bytes) {
        arrived += bytes;
    }

    @Override
    public Item open() {
        return new Item() {
            private long size;
            private boolean ended;

            @Override
            public void write(long position, Bytes data) {
                Reading.require(!ended, "Data was written after its end");
                Reading.require(position >= 0 && position <= arrived + AHEAD, "Data was written at " + position);
                size = Math.max(size, position + data.length());
            }

            @Override
            public void finish() {
                Reading.require(size <= arrived, "A whole is larger than all that was sent");
                abandon();
            }

            @Override
            public void abandon() {
                Reading.require(!ended, "A whole was ended twice");
                ended = true;
            }
        };
    }
}
