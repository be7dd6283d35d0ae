package dev.bowfin.stacks.analysis.internal;

import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.analysis.Conversation;
import dev.bowfin.stacks.analysis.Loss;
import dev.bowfin.stacks.analysis.Part;
import dev.bowfin.stacks.analysis.Payload;
import dev.bowfin.stacks.observe.End;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A conversation as its readers see it. It lasts as long as the analysis, so it holds nothing of the observer. */
final class ConversationRecord implements Conversation {
    private static final String[] NO_DETAILS = {};

    final Results results;
    final MessageReader messages;

    int lastPart;
    int partCount;
    int lastPayload;
    int lastOwnPayload;
    int retransmissions;

    /** Whether its observer has failed on it, so that nothing more that it says counts. */
    boolean failed;

    private final int id;
    private final Stack stack;
    /** Text is kept with the tables, off the heap. These name its entries, and 0 means none. */
    private volatile long names;

    private volatile long verdict;
    private String state = "unknown";

    /** Each name, then its value: a map would be most of a brief conversation's memory. */
    private String[] details = NO_DETAILS;

    private int firstFrame;
    private int lastFrame;
    private int frameCount;
    private int sentByInitiator;
    private int lostOfInitiator;
    private int sentByResponder;
    private int lostOfResponder;

    ConversationRecord(Results results, int id, Stack stack, MessageReader messages) {
        this.results = results;
        this.id = id;
        this.stack = stack;
        this.messages = messages;
    }

    void addFrame(int frame) {
        if (results.detailed()) {
            results.frames.rows.setInt(frame, FrameTable.PREVIOUS, lastFrame);
        }
        firstFrame = frameCount++ == 0 ? frame : firstFrame;
        lastFrame = frame;
    }

    void ends(String initiator, String responder) {
        if (results.keepsConversations()) {
            names = results.blobs.add(results.scratch.string(initiator).string(responder));
        }
    }

    void tally(End sender, long sent, long lost) {
        if (sender == End.INITIATOR) {
            sentByInitiator = sum(sentByInitiator, sent);
            lostOfInitiator = sum(lostOfInitiator, lost);
        } else {
            sentByResponder = sum(sentByResponder, sent);
            lostOfResponder = sum(lostOfResponder, lost);
        }
    }

    @Override
    public Loss loss(End sender) {
        return sender == End.INITIATOR
                ? new Loss(Math.max(sentByInitiator, lostOfInitiator), lostOfInitiator)
                : new Loss(Math.max(sentByResponder, lostOfResponder), lostOfResponder);
    }

    void fail(int frame) {
        state = "unknown";
        if (results.keepsConversations()) {
            verdict("The analysis failed, so nothing is known from here on", frame);
        }
        failed = true;
    }

    void state(String state) {
        this.state = state;
    }

    @Override
    public String state() {
        return state;
    }

    void verdict(String sentence, int... frames) {
        Blobs.Writer entry = results.scratch.string(sentence);
        for (int frame : frames) {
            if (frame > 0) {
                entry.number(frame);
            }
        }
        verdict = results.blobs.add(entry);
    }

    @Override
    public Optional<Verdict> verdict() {
        Blobs.Reader entry = results.blobs.read(verdict);
        if (!entry.hasMore()) {
            return Optional.empty();
        }
        String sentence = entry.string();
        Set<Integer> frames = new LinkedHashSet<>();
        while (entry.hasMore()) {
            frames.add(entry.integer());
        }
        return Optional.of(new Verdict(sentence, List.copyOf(frames)));
    }

    synchronized void detail(String name, String value) {
        int at = 0;
        while (at < details.length && !details[at].equals(name)) {
            at += 2;
        }
        if (at == details.length) {
            details = Arrays.copyOf(details, at + 2);
        }
        details[at] = results.shared(name);
        details[at + 1] = results.shared(value);
    }

    @Override
    public synchronized Map<String, String> details() {
        Map<String, String> all = new LinkedHashMap<>();
        for (int at = 0; at < details.length; at += 2) {
            all.put(details[at], details[at + 1]);
        }
        return Collections.unmodifiableMap(all);
    }

    @Override
    public int id() {
        return id;
    }

    @Override
    public Stack stack() {
        return stack;
    }

    @Override
    public String name(End end) {
        Blobs.Reader both = results.blobs.read(names);
        String initiator = both.string();
        return end == End.INITIATOR ? initiator : both.string();
    }

    @Override
    public int firstFrame() {
        return firstFrame;
    }

    @Override
    public int lastFrame() {
        return lastFrame;
    }

    @Override
    public int frameCount() {
        return frameCount;
    }

    @Override
    public int[] frames() {
        return results.frames.rows.chain(results.detailed() ? lastFrame : 0, FrameTable.PREVIOUS);
    }

    @Override
    public int retransmissions() {
        return retransmissions;
    }

    @Override
    public int partCount() {
        return partCount;
    }

    @Override
    public List<Part> parts() {
        return PartRow.siblings(this, lastPart);
    }

    @Override
    public List<Payload> payloads() {
        return PayloadRow.ofConversation(this);
    }

    /** A count that a frame claims may be of any size. */
    private static int sum(int count, long more) {
        return (int) Math.max(0, Math.min(Integer.MAX_VALUE, count + more));
    }

    @Override
    public String toString() {
        return stack.name() + " " + id + (names == 0 ? "" : ": " + name(End.INITIATOR) + " to " + name(End.RESPONDER))
                + ", " + state;
    }
}
