package dev.bowfin.stacks.scenario.internal.steps;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.sim.internal.MemoryInbox;
import java.util.Arrays;
import java.util.List;

/** Payloads that an engine has received, joined in the order in which they began. */
final class Received {
    /** How much of what it has received earlier lines have taken. */
    long taken;

    /** Goes up whenever what it has received changes. */
    long changes;

    private final MemoryInbox inbox = new MemoryInbox();

    Inbox.Item open() {
        return new Counted(inbox.open());
    }

    long received() {
        return inbox.contents().stream().mapToLong(Bytes::length).sum();
    }

    /** Up to that many received bytes from a position on. */
    Bytes received(long position, int most) {
        Bytes part = Bytes.zeros((int) Math.max(0, Math.min(most, received() - position)));
        long start = 0;
        for (Bytes item : inbox.contents()) {
            long from = Math.max(start, position);
            long to = Math.min(start + item.length(), position + part.length());
            if (from < to) {
                part.put((int) (from - position), item.slice((int) (from - start), (int) (to - from)));
            }
            start += item.length();
        }
        return part;
    }

    /** How many bytes of the data it has received in order from a position on. */
    long agreeing(long position, List<Source> data) {
        Bytes have = received(position, (int) Math.min(Integer.MAX_VALUE - 8, length(data)));
        int at = 0;
        for (Source source : data) {
            int size = (int) Math.min(source.length(), have.length() - at);
            int differs = Arrays.mismatch(
                    have.array(), at, at + size, source.read(0, size).array(), 0, size);
            if (differs >= 0) {
                return (long) at + differs;
            }
            at += size;
        }
        return at;
    }

    static long length(List<Source> data) {
        return data.stream().mapToLong(Source::length).sum();
    }

    /** An abandoned item no longer counts as received, and so no longer as taken. */
    private void forget(List<Bytes> before) {
        List<Bytes> after = inbox.contents();
        long start = 0;
        for (int i = 0; i < before.size() && after.size() < before.size(); i++) {
            if (i == after.size() || after.get(i).array() != before.get(i).array()) {
                taken -= Math.max(0, Math.min(before.get(i).length(), taken - start));
                return;
            }
            start += before.get(i).length();
        }
    }

    private final class Counted implements Inbox.Item {
        private final Inbox.Item item;

        Counted(Inbox.Item item) {
            this.item = item;
        }

        @Override
        public void write(long position, Bytes data) {
            changes++;
            item.write(position, data);
        }

        @Override
        public void withdraw(long start, long end) {
            changes++;
            item.withdraw(start, end);
        }

        @Override
        public void finish() {
            item.finish();
        }

        @Override
        public void abandon() {
            List<Bytes> before = inbox.contents();
            item.abandon();
            changes++;
            forget(before);
        }
    }
}
