package dev.bowfin.stacks.analysis.internal;

import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.PartLog;
import dev.bowfin.stacks.observe.PartType;
import dev.bowfin.stacks.observe.PayloadLog;
import dev.bowfin.stacks.observe.Variable;
import org.jspecify.annotations.Nullable;

/** An observer's handle on a conversation. When the observer lets go of it, the state of both ends is freed. */
final class ConversationWriter implements ConversationLog {
    final ConversationRecord record;
    Variable.@Nullable Holder variables;

    ConversationWriter(ConversationRecord record) {
        this.record = record;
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
        record.state(state);
    }

    @Override
    public void verdict(String sentence, int... frames) {
        if (record.results.keepsConversations()) {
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
    public PartLog part(PartType type, long number) {
        return PartRow.create(record, 0, type, number);
    }

    @Override
    public PayloadLog payload(String kind, End from) {
        return PayloadRow.create(record, 0, kind, from);
    }
}
