package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.B_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.NONE;

import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StFindings;
import org.jspecify.annotations.Nullable;

/** What the Request_State_Responses of one Transfer or region say has arrived, and whether they agree (6.2.4). */
final class Confirmations {
    private final ObservedEnd destination;
    private final Scene scene;
    private final BlockNumbers blocks = new BlockNumbers();

    /** How many Blocks B_seq has covered. */
    private long covered;

    /** The response that last added to the Blocks that are confirmed from the first on. */
    private int risenIn;

    private boolean accused;

    Confirmations(ObservedEnd destination) {
        this.destination = destination;
        this.scene = destination.connection.scene;
    }

    /** One past the highest Block that has been confirmed. */
    long end() {
        return blocks.end();
    }

    long covered() {
        return covered;
    }

    boolean has(long index) {
        return blocks.has(index);
    }

    /**
     * Checks the response in hand, and returns the Block that its B_num confirms, or -1.
     *
     * @param highest the index for its B_seq
     * @param named the index for its B_num
     * @param running whether the sequence is still under way
     */
    long check(long highest, long named, Solicitations.@Nullable Solicitation asked, boolean running) {
        long number = scene.message.get(B_NUM);
        if (asked == null) {
            return named == highest + 1 ? -1 : named;
        }
        if (asked.certain && number != NONE && number != asked.block) {
            suspect(
                    "B_num is " + number + " in the answer to a request about "
                            + (asked.block == NONE ? "no Block" : "Block " + asked.block),
                    asked.frame);
            return -1;
        }
        if (!asked.afterBlock) {
            // Some receivers may echo B_num for any STU that arrives well.
            return -1;
        }
        if (named == highest + 1 && !accused) {
            accused = true;
            scene.report(
                    StFindings.WRONG_STATE,
                    destination,
                    "B_num says that Block " + number + " has arrived, but B_seq stops just before it",
                    asked.frame);
        } else if (asked.certain
                && running
                && number == NONE
                && asked.block != NONE
                && Rules.blockIndex(asked.block, highest + 1) <= highest) {
            suspect("B_num says that Block " + asked.block + " has not arrived, but B_seq covers it", asked.frame);
        } else if (asked.certain
                && running
                && highest + 1 < blocks.inOrder()
                && scene.recorder.before(risenIn, asked.frame)) {
            suspect("B_seq leaves out Block " + (highest + 1) + ", which was confirmed before", risenIn);
        }
        return named;
    }

    void add(long highest, long named) {
        long before = blocks.inOrder();
        covered = Math.max(covered, highest + 1);
        blocks.add(0, highest + 1);
        if (named >= 0) {
            blocks.add(named, named + 1);
        }
        risenIn = blocks.inOrder() > before ? scene.frame() : risenIn;
    }

    private void suspect(String text, int since) {
        if (!accused) {
            accused = true;
            destination.suspect(
                    Suspicions.Weight.STRONG, scene.frame(), StFindings.WRONG_STATE, text, destination.peer(), since);
        }
    }
}
