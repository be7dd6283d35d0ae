package dev.bowfin.stacks.analysis.internal;

import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.analysis.Conversation;
import dev.bowfin.stacks.analysis.Part;
import dev.bowfin.stacks.analysis.Payload;
import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.PartLog;
import dev.bowfin.stacks.observe.PartType;
import dev.bowfin.stacks.observe.PayloadLog;
import dev.bowfin.stacks.observe.Variable;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A conversation, for both its observer and its readers. */
final class ConversationRecord implements ConversationLog, Conversation {
    final Results results;
    final MessageReader messages;
    Variable.@Nullable Holder variables;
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
    private @Nullable Verdict verdict;
    private @Nullable Map<String, String> details;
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

    @Override
    public void ends(String initiator, String responder) {
        this.initiator = initiator;
        this.responder = responder;
    }

    @Override
    public void state(String state) {
        this.state = state;
    }

    @Override
    public String state() {
        return state;
    }

    @Override
    public void verdict(String sentence, int... frames) {
        verdict = new Verdict(
                sentence,
                Arrays.stream(frames)
                        .filter(frame -> frame > 0)
                        .distinct()
                        .boxed()
                        .toList());
    }

    @Override
    public Optional<Verdict> verdict() {
        return Optional.ofNullable(verdict);
    }

    @Override
    public synchronized void detail(String name, String value) {
        if (details == null) {
            details = new LinkedHashMap<>(4);
        }
        details.put(name, value);
    }

    @Override
    public synchronized Map<String, String> details() {
        return details == null ? Map.of() : Collections.unmodifiableMap(new LinkedHashMap<>(details));
    }

    @Override
    public void variables(Variable.Holder holder) {
        variables = results.detailed() ? holder : null;
    }

    @Override
    public PartLog part(PartType type, long number) {
        return PartRow.create(this, 0, type, number);
    }

    @Override
    public PayloadLog payload(String kind, End from) {
        return PayloadRow.create(this, 0, kind, from);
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
}
