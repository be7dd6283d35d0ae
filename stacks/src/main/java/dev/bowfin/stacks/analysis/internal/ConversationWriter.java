package dev.bowfin.stacks.analysis.internal;

import dev.bowfin.stacks.analysis.Loss;
import dev.bowfin.stacks.observe.Claim;
import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.observe.PartLog;
import dev.bowfin.stacks.observe.PartType;
import dev.bowfin.stacks.observe.PayloadLog;
import dev.bowfin.stacks.observe.Variable;
import org.jspecify.annotations.Nullable;

/** An observer's handle on a conversation. When the observer lets go of it, the state of both ends is freed. */
final class ConversationWriter implements ConversationLog {
    final ConversationRecord record;
    Variable.@Nullable Holder variables;

    private final Book book;
    private @Nullable Coverage coverage;

    /** A bit for each end that has a frame in the trace. */
    private int heard;

    ConversationWriter(Book book, ConversationRecord record) {
        this.book = book;
        this.record = record;
    }

    void hear(End sender) {
        int before = heard;
        heard |= 1 << sender.ordinal();
        if (heard != before && before != 0 && coverage != null) {
            coverage.bothHeard();
        }
    }

    @Override
    public int id() {
        return record.id();
    }

    @Override
    public void ends(String initiator, String responder) {
        record.ends(initiator, responder);
    }

    @Override
    public void state(String state) {
        if (!record.failed) {
            record.state(state);
        }
    }

    @Override
    public void verdict(String sentence, int... frames) {
        if (record.results.keepsConversations() && !record.failed) {
            record.verdict(sentence, frames);
        }
    }

    @Override
    public void detail(String name, String value) {
        if (record.results.keepsConversations()) {
            record.detail(name, value);
        }
    }

    @Override
    public void variables(Variable.Holder holder) {
        variables = record.results.detailed() ? holder : null;
    }

    @Override
    public void missed(End sender, long frames, int since) {
        if (!record.failed) {
            coverage().missed(sender, frames, since, book.frame, (heard & 1 << sender.ordinal()) != 0);
        }
    }

    @Override
    public void tally(End sender, long sent, long lost) {
        record.tally(sender, sent, lost);
        book.tally(sender, sent, lost);
    }

    @Override
    public double unseenShare() {
        Loss out = record.loss(End.INITIATOR);
        Loss back = record.loss(End.RESPONDER);
        double missed = coverage == null ? 0 : coverage.missed();
        double lost = new Loss(out.sent() + back.sent(), out.lost() + back.lost()).rate();
        return Math.min(1, lost + missed / Math.max(1, record.frameCount() + missed));
    }

    @Override
    public Claim claim(int frame, FindingType type, @Nullable End end, String message, int... evidence) {
        return new PendingClaim(coverage(), book.seen(frame), type, end, message, evidence);
    }

    @Override
    public PartLog part(PartType type, long number) {
        return PartRow.create(record, 0, type, number);
    }

    @Override
    public PayloadLog payload(String kind, End from) {
        return PayloadRow.create(record, 0, kind, from);
    }

    private Coverage coverage() {
        if (coverage == null) {
            coverage = new Coverage(record);
        }
        return coverage;
    }
}
