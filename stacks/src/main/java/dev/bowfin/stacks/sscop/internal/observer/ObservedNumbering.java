package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.engine.internal.RangeSet;
import dev.bowfin.stacks.sscop.internal.ErrorCode;
import dev.bowfin.stacks.sscop.internal.Sequence;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a trace shows of one end's SDs and POLLs between two restarts of their numbers, and of the answers. */
final class ObservedNumbering {
    static final long UNKNOWN = Long.MIN_VALUE / 2;

    // Columns of the ledgers.
    static final int FRAME = 0;
    static final int LATEST_FRAME = 1;
    static final int POLL_NS = 1;
    static final int POLL_ACKED = 2;
    static final int POLL_ACK_FRAME = 3;

    private static final int MOST_RANGES = 4096;
    private static final int RANGES_NAMED = 3;

    final Ledger sds = new Ledger(2);
    final Ledger polls = new Ledger(4);
    final RangeSet seen = new RangeSet();
    /** SDs that a status has asked for and that have not come since. */
    final RangeSet requested = new RangeSet();
    /** Those of them whose latest copy is known not to have arrived. */
    final RangeSet lacking = new RangeSet();
    /** SDs above N(R) that a STAT has reported as received. */
    final RangeSet held = new RangeSet();

    final ObservedCredit credit = new ObservedCredit();
    /** How many SDs the end sent under earlier numberings. */
    final long base;

    long vtS;
    /** VT(S) when it first became known for sure; until then {@link #vtS} is only a lower bound. */
    long exactFrom;

    int vtSFrame;
    int firstSdFrame;
    long acked;
    int ackFrame;
    long vrH;
    int heldFrame;
    int lackingFrame;
    /** How many STATs in a row have asked for the SD at N(R) with no copy of it in between. */
    int asks;

    long vtPs;
    long firstPoll;
    /** The last POLL that was answered. */
    long vtPa;

    int statFrame;
    /** The last SD whose number was too far off to be believed. */
    long outlier = UNKNOWN;

    @Nullable
    Claim claim;

    private ObservedNumbering(long base, long start) {
        this.base = base;
        vtS = start;
        exactFrom = start;
        acked = start;
        vrH = start;
        vtPs = start;
        vtPa = start;
        firstPoll = start;
    }

    /**
     * A status that names what the trace has not shown to be sent. The transmitter's next PDU tells whether the
     * capture missed something or the receiver is wrong.
     *
     * @param number the N(PS), or the lowest VT(S), that it takes for granted
     */
    record Claim(int frame, ErrorCode error, long number, String what) {}

    static ObservedNumbering fromZero(long base) {
        return new ObservedNumbering(base, 0);
    }

    static ObservedNumbering joinedLate() {
        return new ObservedNumbering(0, UNKNOWN);
    }

    /** Reads an SD number. Before VT(S) is known, the first that is read serves as the reference. */
    long number(int wire) {
        if (vtS == UNKNOWN) {
            vtS = wire;
        }
        long number = Sequence.near(vtS, wire);
        return number < 0 && exactFrom == 0 ? number + Sequence.MODULUS : number;
    }

    long pollNumber(int wire) {
        return vtPs == UNKNOWN ? wire : Sequence.near(vtPs, wire);
    }

    boolean exact() {
        return exactFrom != UNKNOWN;
    }

    boolean used() {
        return vtS != 0 || vtPs != 0;
    }

    /** 0 unless both VT(S) and N(R) are known. */
    long outstanding() {
        return acked == UNKNOWN ? 0 : Math.max(0, vtS - acked);
    }

    int lastPollFrame() {
        return polls.get(vtPs, FRAME);
    }

    /** The first of the POLLs in the trace that follow the last one answered. */
    long firstUnanswered() {
        return Math.max(vtPa + 1, firstPoll);
    }

    long unansweredPolls() {
        return vtPs == UNKNOWN ? 0 : Math.max(0, vtPs + 1 - firstUnanswered());
    }

    /** The frame that first carried an SD; 0 if that is not known. */
    int original(long ns) {
        int frame = sds.get(ns, FRAME);
        return frame == 0 && ns == 0 ? firstSdFrame : frame;
    }

    /** Keeps the sets small on a trace that is full of holes, by closing or dropping the oldest. */
    void trim() {
        if (seen.ranges() > MOST_RANGES) {
            long hole = seen.nextMissing(seen.nextHeld(UNKNOWN));
            seen.add(hole, seen.nextHeld(hole));
        }
        dropOldest(requested);
        dropOldest(lacking);
        dropOldest(held);
    }

    /** Such as "SD 5" or "SDs 5 to 7", for a half-open range. */
    static String span(String noun, long from, long to) {
        return to - from == 1
                ? noun + " " + Sequence.wire(from)
                : noun + "s " + Sequence.wire(from) + (to - from == 2 ? " and " : " to ") + Sequence.wire(to - 1);
    }

    /** Such as "SDs 2, 5 to 7 and 9", naming the first few runs. */
    static String spans(RangeSet sds) {
        List<String> named = new ArrayList<>();
        sds.forEachHeld(UNKNOWN, sds.end(), (from, to) -> {
            named.add(Sequence.wire(from) + (to - from == 1 ? "" : " to " + Sequence.wire(to - 1)));
            return named.size() < RANGES_NAMED;
        });
        if (sds.ranges() == 1) {
            return span("SD", sds.nextHeld(UNKNOWN), sds.end());
        }
        int more = sds.ranges() - named.size();
        String last = more > 0 ? Text.count(more, "more run") : named.remove(named.size() - 1);
        return "SDs " + String.join(", ", named) + " and " + last;
    }

    private static void dropOldest(RangeSet set) {
        while (set.ranges() > MOST_RANGES) {
            set.remove(UNKNOWN, set.nextMissing(set.nextHeld(UNKNOWN)));
        }
    }
}
