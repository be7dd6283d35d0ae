package dev.bowfin.stacks.lastport.internal.observer;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.lastport.internal.LastportFindings;
import dev.bowfin.stacks.lastport.internal.Rules;
import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Step;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What the parts of the observer share: the message being looked at, and where to write. */
final class Scene {
    final Recorder recorder;
    final LastportMessage message = new LastportMessage();

    int frame;
    long time;
    Address source = Address.NONE;
    Address destination = Address.NONE;
    /** Whether the message is a copy that its sender may never have sent. */
    boolean copy;
    /** Counts what is made to be remembered, so that the observer knows when to forget. */
    int made;

    private @Nullable Step step;

    Scene(Recorder recorder) {
        this.recorder = recorder;
    }

    void enter(Step next) {
        step = next;
        frame = next.frame();
        time = next.time();
        source = next.source();
        destination = next.destination();
        copy = false;
    }

    Step step() {
        return Objects.requireNonNull(step);
    }

    /** The message's name, such as "Data Request". */
    String title() {
        return message.kind().title();
    }

    void report(FindingType type, String text, int... evidence) {
        step().report(type, text, evidence);
    }

    void repeats(int original) {
        copy = true;
        step().repeats(original);
        report(LastportFindings.REPEAT, "The " + title() + " is repeated", original);
    }

    /** Reports a value that the answer to an offer has raised. */
    void checkNotRaised(Field field, int offered, int offerFrame) {
        if (message.get(field) > offered) {
            report(
                    LastportFindings.RAISED_OFFER,
                    title() + " raises " + field.title() + " from " + offered + " to " + message.get(field),
                    offerFrame);
        }
    }

    /** Whether the segment in view has the data of an earlier one, as far as both were captured. */
    boolean hasDataOf(int earlier) {
        Bytes now = message.data();
        Bytes then = recorder.message(earlier).bytes();
        int length = Math.min(now.length(), then.length() - Rules.DATA_HEADER);
        return now.slice(0, length).sameAs(then.slice(Rules.DATA_HEADER, length));
    }

    /** Whether something that began in a frame has had time for an answer. */
    boolean waitedSince(int since, long patience) {
        return time - recorder.time(since) >= patience;
    }
}
