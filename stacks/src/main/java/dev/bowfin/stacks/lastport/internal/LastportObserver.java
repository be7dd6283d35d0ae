package dev.bowfin.stacks.lastport.internal;

import dev.bowfin.dissectors.lastport.internal.ChecksumForm;
import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.stacks.observe.Observer;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Step;

/** Finds damaged LASTport messages. */
final class LastportObserver implements Observer {
    private final Recorder recorder;
    private final LastportMessage message = new LastportMessage();

    LastportObserver(Recorder recorder) {
        this.recorder = recorder;
    }

    @Override
    public void onMessage(Step step) {
        String fault = step.layer().fault();
        if (fault != null) {
            recorder.report(step.frame(), LastportFindings.MALFORMED, fault);
        } else if (!step.layer().snapped()
                && message.wrapSound(step.bytes())
                && message.checksum() == ChecksumForm.BAD) {
            step.report(
                    LastportFindings.BAD_CHECKSUM,
                    "The checksum of this " + message.kind().title() + " is wrong");
        }
    }
}
