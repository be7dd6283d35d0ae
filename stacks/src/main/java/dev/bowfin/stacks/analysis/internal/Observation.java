package dev.bowfin.stacks.analysis.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.analysis.FrameFacts.Relation;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.observe.Observer;
import dev.bowfin.stacks.observe.PartLog;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.observe.Traffic;
import org.jspecify.annotations.Nullable;

/** One stack's observer at work: it is shown each message, and what it says is written to the tables. */
final class Observation implements Step {
    private final Results results;
    private final Rows rows;
    private final boolean detailed;
    private final Journal.Writer journal;
    private final MessageReader messages;
    private final Observer observer;
    private Layer layer;
    private int frame;
    private long time;
    private int flags;
    private @Nullable ConversationWriter conversation;
    private @Nullable PartRow part;

    Observation(Results results, Stack stack, Arguments settings, Layer first) {
        this.results = results;
        this.rows = results.frames.rows;
        this.detailed = results.detailed();
        this.journal = new Journal.Writer(results, stack.variables());
        this.messages = new MessageReader(results.dissection, stack.protocol());
        this.layer = first;
        this.observer = stack.observer(new Book(stack), settings);
    }

    Observer observer() {
        return observer;
    }

    void observe(Layer layer, int frame, long time) {
        this.layer = layer;
        this.frame = frame;
        this.time = time;
        flags = 0;
        conversation = null;
        part = null;
        if (layer.snapped()) {
            messages.noteSnapped();
        }
        observer.onMessage(this);
        if (conversation != null) {
            file(conversation);
        }
        if (detailed) {
            results.frames.flag(frame, flags);
            journal.finish(frame);
        }
    }

    @Override
    public int frame() {
        return frame;
    }

    @Override
    public long time() {
        return time;
    }

    @Override
    public Layer layer() {
        return layer;
    }

    @Override
    public Bytes bytes() {
        return layer.bytes();
    }

    @Override
    public Address source() {
        return layer.packet().source().get();
    }

    @Override
    public Address destination() {
        return layer.packet().destination().get();
    }

    @Override
    public void belongsTo(ConversationLog conversation, End sender) {
        this.conversation = (ConversationWriter) conversation;
        flags = (flags & ~FrameTable.FROM_RESPONDER) | (sender == End.RESPONDER ? FrameTable.FROM_RESPONDER : 0);
    }

    @Override
    public void partOf(PartLog part) {
        if (detailed) {
            this.part = (PartRow) part;
        }
    }

    @Override
    public void report(FindingType type, String message, int... evidence) {
        results.findings().add(frame, type, message, evidence);
    }

    @Override
    public void answers(int request) {
        link(Relation.REQUEST, request);
    }

    @Override
    public void acknowledges(int data) {
        link(Relation.DATA, data);
    }

    @Override
    public void retransmits(int original) {
        flags |= FrameTable.RETRANSMISSION;
        link(Relation.ORIGINAL, original);
    }

    @Override
    public void repeats(int original) {
        link(Relation.ORIGINAL, original);
    }

    @Override
    public void followsGap() {
        flags |= FrameTable.FOLLOWS_GAP;
    }

    @Override
    public void traffic(Traffic traffic) {
        flags = (flags & ~FrameTable.TRAFFIC_MASK) | traffic.ordinal();
    }

    @Override
    public void carries(long position, long length) {
        mark(Journal.POSITION, position);
        mark(Journal.CARRIED, length);
    }

    @Override
    public void received(long position) {
        mark(Journal.RECEIVED, position);
    }

    @Override
    public void permits(long position) {
        mark(Journal.PERMITTED, position);
    }

    @Override
    public void annotate(Field field, long value) {
        if (detailed) {
            journal.number(field, value);
        }
    }

    @Override
    public void annotate(Field field, String value) {
        if (detailed) {
            journal.text(field, value);
        }
    }

    @Override
    public void annotate(Field field, int at, int length) {
        if (detailed && bytes().has(at, length)) {
            journal.span(
                    field,
                    at,
                    length,
                    field.type().isNumber() ? field.at(at, length).read(bytes()) : 0);
        }
    }

    private void file(ConversationWriter log) {
        ConversationRecord into = log.record;
        boolean retransmission = (flags & FrameTable.RETRANSMISSION) != 0;
        rows.setInt(frame, FrameTable.CONVERSATION, into.id());
        into.addFrame(frame);
        into.retransmissions += retransmission ? 1 : 0;
        if (part != null && part.conversation().equals(into)) {
            rows.setInt(frame, FrameTable.PART, part.id());
            part.addFrame(frame, retransmission);
        }
        if (log.variables != null) {
            journal.variables(log.variables);
        }
    }

    private void link(Relation relation, int earlier) {
        if (detailed && earlier > 0 && earlier < frame) {
            results.frames.link(frame, relation, earlier);
        }
    }

    private void mark(int which, long value) {
        if (detailed) {
            journal.mark(which, value);
        }
    }

    private final class Book implements Recorder {
        private final Stack stack;
        private @Nullable Packet earlier;

        Book(Stack stack) {
            this.stack = stack;
        }

        @Override
        public ConversationLog conversation(String initiator, String responder) {
            return new ConversationWriter(results.begin(stack, messages, initiator, responder));
        }

        @Override
        public void report(int frame, FindingType type, String message, int... evidence) {
            results.findings().add(seen(frame), type, message, evidence);
        }

        @Override
        public void lost(int frame) {
            if (frame != 0) {
                results.frames.flag(seen(frame), FrameTable.LOST);
            }
        }

        @Override
        public long time(int frame) {
            return rows.getLong(seen(frame), FrameTable.TIME);
        }

        @Override
        public Layer message(int frame) {
            if (earlier == null) {
                earlier = messages.borrow();
            }
            return messages.read(earlier, seen(frame));
        }

        @Override
        public @Nullable PartLog partOf(int frame) {
            int row = detailed && frame != 0 ? rows.getInt(seen(frame), FrameTable.PART) : 0;
            return row == 0
                    ? null
                    : new PartRow(results.conversation(rows.getInt(frame, FrameTable.CONVERSATION)), row);
        }

        @Override
        public void place(int earlierFrame, PartLog into) {
            if (!detailed) {
                return;
            }
            PartRow row = (PartRow) into;
            if (earlierFrame == frame) {
                part = row;
            } else if (rows.getInt(seen(earlierFrame), FrameTable.PART) == 0) {
                rows.setInt(earlierFrame, FrameTable.PART, row.id());
                row.addFrame(earlierFrame, false);
            }
        }

        @Override
        public boolean detailed() {
            return detailed;
        }

        private int seen(int number) {
            if (number < 1 || number > frame) {
                throw new IllegalArgumentException("The observer has not seen frame " + number);
            }
            return number;
        }
    }
}
