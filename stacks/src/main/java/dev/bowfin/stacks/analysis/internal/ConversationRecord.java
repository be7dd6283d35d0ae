package dev.bowfin.stacks.analysis.internal;

import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.analysis.Conversation;
import dev.bowfin.stacks.analysis.Part;
import dev.bowfin.stacks.analysis.Payload;
import dev.bowfin.stacks.observe.End;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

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

    private final int id;
    private final Stack stack;
    private String initiator = "";
    private String responder = "";
    private String state = "unknown";
    private volatile @Nullable Sentence verdict;
    /** Each name, then its value: a map would be most of a brief conversation's memory. */
    private String[] details = NO_DETAILS;

    private int firstFrame;
    private int lastFrame;
    private int frameCount;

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
        this.initiator = initiator;
        this.responder = responder;
    }

    void state(String state) {
        this.state = state;
    }

    @Override
    public String state() {
        return state;
    }

    void verdict(String sentence, int... frames) {
        verdict = new Sentence(sentence, frames.clone());
    }

    @Override
    public Optional<Verdict> verdict() {
        return Optional.ofNullable(verdict).map(Sentence::toVerdict);
    }

    synchronized void detail(String name, String value) {
        int at = 0;
        while (at < details.length && !details[at].equals(name)) {
            at += 2;
        }
        if (at == details.length) {
            details = Arrays.copyOf(details, at + 2);
        }
        details[at] = name;
        details[at + 1] = value;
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
        return end == End.INITIATOR ? initiator : responder;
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

    @Override
    public String toString() {
        return stack.name() + " " + id + ": " + initiator + " to " + responder + ", " + state;
    }

    private static final class Sentence {
        private final String text;
        private final int[] frames;

        Sentence(String text, int[] frames) {
            this.text = text;
            this.frames = frames;
        }

        Verdict toVerdict() {
            return new Verdict(
                    text,
                    Arrays.stream(frames)
                            .filter(frame -> frame > 0)
                            .distinct()
                            .boxed()
                            .toList());
        }
    }
}
