package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.B_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.D_ID;
import static dev.bowfin.dissectors.st.internal.StFields.MX;

import dev.bowfin.stacks.st.internal.Message;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** The sequences of one end, by the identifiers that it gave them. */
final class EndSequences {
    private static final int MOST_UNANSWERED = 64;

    /** The sequence in which it last exposed memory to its peer. */
    @Nullable
    ObservedSequence latestTarget;

    /** Whether it has asked for a Write. */
    boolean writes;

    private final ObservedEnd end;

    /** By the kind and value of the identifier. */
    private final Long2ObjectOpenHashMap<ObservedSequence> byId = new Long2ObjectOpenHashMap<>(2);

    /** Its Writes and regions that may still lack the peer's identifier, oldest first. */
    private final ArrayDeque<ObservedSequence> unanswered = new ArrayDeque<>(0);

    /** The Block that it last sent Data for. Most Data is for the same again, and needs no look-up. */
    private @Nullable ObservedBlock latestBlock;

    /** The B_num and D_id, and the Mx, that led to it. */
    private long latestNumbers;

    private int latestMx;

    /** A bit for each kind of identifier that it has used. */
    private int kinds;

    /** Most operations name the newest sequence or begin one with a higher identifier, and need no look-up. */
    private @Nullable ObservedSequence newest;

    private long newestSlot;
    private long highestId;

    EndSequences(ObservedEnd end) {
        this.end = end;
    }

    /** The Block of a Data operation from this end, if it is that of the one before. */
    @Nullable
    ObservedBlock sameBlock(Message data) {
        return latestNumbers == numbers(data) && latestMx == data.getInt(MX) ? latestBlock : null;
    }

    void remember(Message data, ObservedBlock block) {
        latestBlock = block;
        latestNumbers = numbers(data);
        latestMx = data.getInt(MX);
    }

    void forgetLatestBlock() {
        latestBlock = null;
    }

    @Nullable
    ObservedSequence get(IdSeries.Kind kind, long id) {
        if (newest != null && newestSlot == slot(kind, id)) {
            return newest;
        }
        return (kinds & 1 << kind.ordinal()) == 0 || id > highestId ? null : byId.get(slot(kind, id));
    }

    void add(IdSeries.Kind kind, long id, ObservedSequence sequence) {
        kinds |= 1 << kind.ordinal();
        newest = sequence;
        newestSlot = slot(kind, id);
        highestId = Math.max(highestId, id);
        byId.put(newestSlot, sequence);
        end.peer().sequences.forgetLatestBlock();
    }

    void remove(IdSeries.Kind kind, long id, ObservedSequence sequence) {
        byId.remove(slot(kind, id), sequence);
        newest = newest == sequence ? null : newest;
        end.peer().sequences.forgetLatestBlock();
        latestTarget = latestTarget == sequence ? null : latestTarget;
    }

    /** It has asked for a Write or a region. */
    void requested(ObservedSequence sequence) {
        while (!unanswered.isEmpty()
                && (unanswered.size() == MOST_UNANSWERED
                        || !unanswered.element().unanswered())) {
            unanswered.remove();
        }
        unanswered.add(sequence);
    }

    /** The peer has named one of its requests, which is mostly the latest. */
    void answered(ObservedSequence sequence) {
        if (unanswered.peekLast() == sequence) {
            unanswered.removeLast();
        }
    }

    /** Its oldest request of a kind whose answer, if there was one, the trace lacks. */
    @Nullable
    ObservedSequence oldestUnanswered(Class<? extends ObservedSequence> kind) {
        return unanswered.stream()
                .filter(each -> each.unanswered() && kind.isInstance(each))
                .findFirst()
                .orElse(null);
    }

    void concludeAll() {
        byId.values().forEach(ObservedSequence::conclude);
    }

    private static long numbers(Message data) {
        return data.get(B_NUM) << Integer.SIZE | data.get(D_ID);
    }

    private static long slot(IdSeries.Kind kind, long id) {
        return (long) kind.ordinal() << Integer.SIZE | id;
    }
}
