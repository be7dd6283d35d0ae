package dev.bowfin.stacks.analysis.internal;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.analysis.Analysis.Depth;
import dev.bowfin.stacks.analysis.Conversation;
import dev.bowfin.stacks.observe.PartType;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** All the tables of one analysis. */
public final class Results {
    private static final long MEMORY_BUDGET =
            Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 8);
    private static final int MOST_RECENT = 4096;

    final Dissection dissection;
    final Depth depth;
    final Spill spill = new Spill(MEMORY_BUDGET);
    final Blobs blobs = new Blobs(spill);
    final Blobs.Writer scratch = new Blobs.Writer();
    final FrameTable frames;
    final Rows parts = new Rows(spill, PartRow.WIDTH);
    final Rows payloads = new Rows(spill, PayloadRow.WIDTH);
    final Rows pieces = new Rows(spill, PayloadRow.PIECE_WIDTH);
    final Vocabulary<String> words = new Vocabulary<>();
    final Vocabulary<PartType> partTypes = new Vocabulary<>();
    final Vocabulary<Field> fields = new Vocabulary<>();

    final Lapsing lapsing = new Lapsing();

    /** The highest frame that has been given to an observer, or passed over. */
    int observed;

    private final Map<String, String> recent = new HashMap<>();
    private final FindingTable findings;
    private final CaptureFaults capture;
    private final Failures failures;
    private volatile ConversationRecord[] conversations = {};
    private volatile int conversationCount;
    private volatile int analysed;

    public Results(Dissection dissection, Depth depth) {
        this.dissection = dissection;
        this.depth = depth;
        this.frames = new FrameTable(spill, detailed());
        this.findings = new FindingTable(spill, blobs, frames, detailed());
        this.capture = new CaptureFaults(findings);
        this.failures = new Failures(findings);
        words.number("", "");
    }

    public boolean detailed() {
        return depth == Depth.EVERYTHING;
    }

    boolean keepsConversations() {
        return depth != Depth.FINDINGS;
    }

    public int analysed() {
        return analysed;
    }

    public FindingTable findings() {
        return findings;
    }

    public CaptureFaults capture() {
        return capture;
    }

    public Failures failures() {
        return failures;
    }

    public List<Conversation> conversations() {
        int count = keepsConversations() ? conversationCount : 0;
        return Collections.unmodifiableList(Arrays.asList(conversations).subList(0, count));
    }

    /** Lets other threads see everything up to this frame. */
    void publish(int frame) {
        analysed = frame;
    }

    /** An equal string that is held already, if there is a recent one. Most conversations have the same details. */
    String shared(String text) {
        if (recent.size() == MOST_RECENT) {
            recent.clear();
        }
        String known = recent.putIfAbsent(text, text);
        return known == null ? text : known;
    }

    ConversationRecord conversation(int id) {
        return conversations[id - 1];
    }

    ConversationRecord begin(Stack stack, MessageReader messages, String initiator, String responder) {
        int index = conversationCount;
        ConversationRecord conversation = new ConversationRecord(this, index + 1, stack, messages);
        conversation.ends(initiator, responder);
        if (keepsConversations()) {
            ConversationRecord[] all =
                    index < conversations.length ? conversations : Arrays.copyOf(conversations, 2 * index + 8);
            all[index] = conversation;
            conversations = all;
        }
        conversationCount = index + 1;
        return conversation;
    }
}
