package dev.bowfin.stacks.engine;

import dev.bowfin.dissectors.Bytes;

/** Takes the user data that an engine receives, so that the engine need not hold it. */
@FunctionalInterface
public interface Inbox {
    Inbox DISCARD = () -> new Item() {
        @Override
        public void write(long position, Bytes data) {}

        @Override
        public void finish() {}

        @Override
        public void abandon() {}
    };

    /** Starts one whole that a peer sends, such as a transfer or a stream: what {@code --receive} makes a file of. */
    Item open();

    /** One whole in the making. Exactly one of {@link #finish} and {@link #abandon} ends it. */
    interface Item {
        /** Parts may come in any order and more than once. The engine keeps positions within its stated limits. */
        void write(long position, Bytes data);

        /** Every byte has been written. */
        void finish();

        /** It will never be whole. */
        void abandon();
    }
}
