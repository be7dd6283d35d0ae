package dev.bowfin.stacks.analysis.internal;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.observe.FindingType;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;

/** Counts what is wrong with the capture itself, and keeps one finding for each cause up to date. */
public final class CaptureFaults {
    private static final int MOST_PLACES = 1 << 16;

    private final FindingTable findings;
    private final List<Cause> causes = new ArrayList<>();

    /** Frames that the file says the capture dropped others before. */
    private final IntArrayList drops = new IntArrayList();

    /** The first frames of some of the conversations that are counted as having one direction. */
    private final IntArrayList unanswered = new IntArrayList();

    private final Cause missed = new Cause(
            TraceFindings.MISSED,
            this::lack,
            count -> "The capture lacks " + lack(count).replace(" missed", "")
                    + " that got through; a larger buffer, a capture filter or a tap in place of a mirror port helps");
    private final Cause duplicated = new Cause(
            TraceFindings.DUPLICATED,
            count -> Text.count(count, "frame") + " recorded again",
            count -> "The capture recorded " + Text.count(count, "frame")
                    + " again, and only the first record counts; mirror one direction of each port, or capture at one point");
    private final Cause skewed = new Cause(
            TraceFindings.SKEW,
            count -> Text.count(count, "frame") + " ahead of " + (count == 1 ? "its" : "their") + " cause",
            count -> "Skew between the two directions puts " + Text.count(count, "frame") + " ahead of "
                    + (count == 1 ? "its" : "their") + " cause, by up to " + Text.duration(this.skew)
                    + "; capture both directions on one port, or with one clock");
    private final Cause stepped = new Cause(
            TraceFindings.CLOCK_STEP,
            count -> Text.count(count, "clock step"),
            count -> "The capture's clock steps " + (this.step < 0 ? "back " : "forward ")
                    + Text.duration(Math.abs(this.step))
                    + (count > 1 ? " here, and " + Text.count(count, "time") + " in all" : " here")
                    + "; let the clock slew rather than step, and join files in the order of their times");
    private final Cause oneWay = new Cause(
            TraceFindings.ONE_DIRECTION,
            count -> "one direction only of " + Text.count(count, "conversation"),
            count -> "The capture has only one direction of " + Text.count(count, "conversation")
                    + "; capture both fibres or ports, and check the capture filter");
    private final Cause snapped = new Cause(
            TraceFindings.SNAPPED,
            count -> Text.count(count, "frame") + " cut short",
            count -> "The capture cut " + Text.count(count, "frame") + " short, this one to " + this.snap
                    + " bytes; capture again with no snapshot length");
    private final Cause unread = new Cause(
            TraceFindings.UNREAD,
            count -> Text.count(count, "AAL5 frame") + " not read",
            count -> "Bowfin did not read " + Text.count(count, "AAL5 frame")
                    + " that ended in the same packet as another; turn cell packing off, or capture on the ATM side");

    private volatile List<String> summary = List.of();
    private long dropped;
    private long unplacedDrops;
    private long skew;
    private long step;
    private int lastStep;
    private String snap = "";
    private long unheard;

    CaptureFaults(FindingTable findings) {
        this.findings = findings;
    }

    public List<String> summary() {
        return summary;
    }

    void missed(int frame, long frames) {
        missed.add(frame, frames);
    }

    /** The file says that the capture dropped frames just before this one. */
    void dropped(int frame, long frames) {
        dropped += frames;
        missed.add(frame, 0);
        place(frame, frames);
    }

    /** Messages that this frame holds after its first are as good as dropped before the next. */
    void unread(int frame, long messages) {
        unread.add(frame, messages);
        place(frame + 1, messages);
    }

    private void place(int frame, long frames) {
        if (drops.size() < MOST_PLACES) {
            drops.add(frame);
        } else {
            unplacedDrops += frames;
        }
    }

    /** The file's own count for the whole capture. */
    void droppedInAll(int lastFrame, long frames) {
        if (frames > dropped && lastFrame > 0) {
            unplacedDrops += frames - dropped;
            dropped = frames;
            missed.add(lastFrame, 0);
        }
    }

    boolean droppedBetween(int since, int until) {
        int found = IntArrays.binarySearch(drops.elements(), 0, drops.size(), since + 1);
        int next = found < 0 ? -found - 1 : found;
        return next < drops.size() && drops.getInt(next) <= until;
    }

    /** How many dropped frames may have been anywhere. */
    long unplacedDrops() {
        return unplacedDrops;
    }

    void duplicated(int frame) {
        duplicated.add(frame, 1);
    }

    void skewed(int frame, long by) {
        skew = Math.max(skew, by);
        skewed.add(frame, 1);
    }

    /** @param by negative for a step back */
    void stepped(int frame, long by) {
        if (frame > lastStep) {
            lastStep = frame;
            step = stepped.first == 0 ? by : step;
            stepped.add(frame, 1);
        }
    }

    void snapped(int frame, int captured, int sent) {
        snap = snapped.first == 0 ? captured + " of " + sent : snap;
        snapped.add(frame, 1);
    }

    /** A conversation shows that an end has answered, and has no frame from it so far. */
    void unheard(int frame) {
        unheard++;
        if (unanswered.size() < MOST_PLACES) {
            unanswered.add(frame);
        }
    }

    /** It has one after all. */
    void heard(int frameOfUnheard) {
        unheard--;
        int at = unanswered.lastIndexOf(frameOfUnheard);
        if (at >= 0) {
            unanswered.removeInt(at);
        }
    }

    void finish(int lastFrame) {
        if (unheard > 0) {
            oneWay.add(unanswered.isEmpty() ? lastFrame : unanswered.getInt(0), unheard);
        }
        publish();
    }

    void publish() {
        boolean changed = false;
        for (Cause cause : causes) {
            changed |= cause.publish();
        }
        if (changed) {
            summary = causes.stream()
                    .filter(cause -> cause.first != 0)
                    .map(cause -> cause.brief.apply(cause.count))
                    .toList();
        }
    }

    private String lack(long shown) {
        return "at least " + Text.count(Math.max(shown, dropped), "frame") + " missed";
    }

    private final class Cause {
        final FindingType type;
        final LongFunction<String> brief;
        final LongFunction<String> message;
        int first;
        long count;
        int row;
        boolean changed;

        Cause(FindingType type, LongFunction<String> brief, LongFunction<String> message) {
            this.type = type;
            this.brief = brief;
            this.message = message;
            causes.add(this);
        }

        void add(int frame, long more) {
            first = first == 0 ? frame : first;
            count += more;
            changed = true;
        }

        boolean publish() {
            if (!changed) {
                return false;
            }
            changed = false;
            if (row == 0) {
                row = findings.add(first, type, null, message.apply(count));
            } else {
                findings.rewrite(row, message.apply(count));
            }
            return true;
        }
    }
}
