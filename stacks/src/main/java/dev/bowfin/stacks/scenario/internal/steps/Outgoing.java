package dev.bowfin.stacks.scenario.internal.steps;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.field.Draft;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.packet.Composer.Template;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.scenario.internal.stage.Cast;
import dev.bowfin.stacks.scenario.internal.stage.Cast.End;
import dev.bowfin.stacks.scenario.internal.stage.Cast.Link;
import dev.bowfin.stacks.scenario.internal.text.Expander;
import dev.bowfin.stacks.scenario.internal.text.Expression;
import dev.bowfin.stacks.scenario.internal.text.Folder;
import dev.bowfin.stacks.scenario.internal.text.Messages;
import dev.bowfin.stacks.scenario.internal.text.Term;
import dev.bowfin.stacks.scenario.internal.text.Variables;
import dev.bowfin.stacks.scenario.internal.text.Words;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A message that a scripted end sends, and its way. */
final class Outgoing {
    private final Messages messages;
    private final End sender;
    private final Folder folder;
    private final @Nullable Template template;
    private final List<Field> fields = new ArrayList<>();
    private final List<String> values = new ArrayList<>();
    private final List<String> appended = new ArrayList<>();
    private @Nullable String length;
    private @Nullable String to;
    private @Nullable Link link;

    Outgoing(Words words, Cast cast, End sender) {
        this.messages = Messages.of(cast.stack().protocol());
        this.sender = sender;
        this.folder = words.line().folder();
        boolean raw = Variables.isData(words.peek()) || words.peek().startsWith("$");
        template = raw ? null : messages.template(words.next("A kind of frame"));
        if (raw) {
            append(words);
        }
        while (words.more()) {
            if (words.take("to")) {
                to = cast.checkAddress(words.next("An end or address"));
            } else if (words.take("on")) {
                link = cast.link(words.next("A link"));
                if (!sender.links().contains(link)) {
                    throw new Problem(sender.name() + " is not on " + link.name(), "Name one of its own links");
                }
            } else if (words.take("truncate")) {
                length = Expression.checked(words.next("A length"));
            } else if (words.take("append")) {
                append(words);
            } else if (template == null) {
                return;
            } else {
                readField(template, Term.parse(words.term()));
            }
        }
        if (values.stream().allMatch(Variables::isConstant)) {
            compose(Variables.NONE);
        }
    }

    /** @param answered where the frame that it answers came from, if it is a reply */
    void send(Run run, @Nullable Route answered) {
        Bytes message = compose(run.variables);
        for (String data : appended) {
            Bytes more = run.variables.bytes(data, folder);
            if (message.length() + more.length() > Variables.MAX_MESSAGE) {
                throw new Problem("A message holds at most 1 MiB", "Append less data");
            }
            message = Bytes.zeros(message.length() + more.length())
                    .put(0, message)
                    .put(message.length(), more);
        }
        if (length != null) {
            message = message.slice(0, (int) Math.max(0, Math.min(message.length(), run.variables.number(length))));
        }
        int on = link != null ? sender.links().indexOf(link) : answered != null ? answered.link() : 0;
        ScriptedEnd end = run.scripted(sender);
        if (to != null) {
            end.send(new Route(on, run.destination(to, sender.links().get(on).index())), message);
        } else {
            end.send(answered != null && answered.link() == on ? answered : end.routeToPeer(on), message);
        }
    }

    private void append(Words words) {
        String data = words.next("Data");
        appended.add(data);
        if (Variables.isConstant(data)) {
            Variables.NONE.bytes(data, folder);
        }
    }

    private void readField(Template kind, Term term) {
        if (!term.sign().equals("=")) {
            throw new Problem("A frame that is sent needs exact values", "Write FIELD=VALUE");
        }
        Field field = messages.field(term.name(), List.of(kind), Catalog.standard());
        for (String value : Expander.split(term.value(), ',')) {
            fields.add(field);
            values.add(value);
            if (Variables.isConstant(value)) {
                Variables.NONE.of(field, value, folder);
            } else if (field.type().isNumber()) {
                Expression.checked(value);
            }
        }
    }

    private Bytes compose(Variables variables) {
        if (template == null) {
            return new Bytes();
        }
        Draft draft = template.identity().copy();
        for (int i = 0; i < fields.size(); i++) {
            Object value = variables.of(fields.get(i), values.get(i), folder);
            if (value instanceof Long number) {
                draft.add(fields.get(i), number);
            } else {
                draft.add(fields.get(i), (Bytes) value);
            }
        }
        return messages.composer().compose(draft);
    }
}
