package dev.bowfin.stacks.observe;

import java.util.List;

/** Follows both ends of every conversation of one protocol through one trace. One thread at a time calls it. */
public interface Observer {
    /**
     * Takes the protocol's messages in the order of the trace, but for those that another {@linkplain Step#awaits
     * awaits}. Malformed and snapped ones come too, and it is for the observer to report a malformed one. A frame that
     * its carrier shows to be corrupt does not come, nor does one that the capture recorded a second time. An exception
     * costs the conversation that the frame {@linkplain Step#belongsTo belongs to}.
     */
    void onMessage(Step step);

    /** The trace has ended: the time to report what was left unanswered. */
    default void onEnd() {}

    /** Tables about the trace so far, such as a directory of nodes. Empty ones are not shown. */
    default List<Report> reports() {
        return List.of();
    }
}
