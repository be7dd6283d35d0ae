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

    /** The same for a whole of a named kind: one word, as payloads have it, such as "put" or "request". */
    default Item open(String kind) {
        return open();
    }

    /**
     * One whole in the making. Exactly one call of {@link #finish} or {@code abandon} ends it.
     *
     * <p>{@code open}, {@link #write} and {@link #finish} throw a {@link dev.bowfin.dissectors.Problem} when the data
     * cannot be stored, as on a full disk. So an engine calls them before it acknowledges the data or the close. On a
     * problem it aborts the connection and gives the problem's message as the reason. A {@code finish} that throws has
     * ended the item.
     */
    interface Item {
        /** Parts may come in any order and more than once. The engine keeps positions within its stated limits. */
        void write(long position, Bytes data);

        /** Takes back bytes that were written and have proved wrong, as by a checksum that came later. */
        default void withdraw(long start, long end) {}

        /** A message of the protocol's, such as an SDU, ends before this position. All of it has been written. */
        default void endMessage(long position) {}

        /** The sender gave the data from this position on a tag, such as XTP's btag. */
        default void tag(long position, long tag) {}

        /** Every byte has been written, and the peer has shown that there are no more. */
        void finish();

        /** After {@link #finish}: something has come that shows it was not whole. The arguments are as for abandon. */
        default void retract(String cause, long sent) {}

        /** It will never be whole. */
        void abandon();

        /**
         * The same, with what is known of the loss.
         *
         * @param cause a sentence without its full stop
         * @param sent how far the peer is known to have sent, so that a missing tail is a gap; 0 if that is not known
         */
        default void abandon(String cause, long sent) {
            abandon();
        }
    }
}
