package org.example.knock;

import static org.example.knock.KnockProtocol.ACK;
import static org.example.knock.KnockProtocol.BYE;
import static org.example.knock.KnockProtocol.DATA;
import static org.example.knock.KnockProtocol.HEADER;
import static org.example.knock.KnockProtocol.KNOCK;
import static org.example.knock.KnockProtocol.NUMBER;
import static org.example.knock.KnockProtocol.TYPE;

import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Observer;
import dev.bowfin.stacks.observe.PayloadLog;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.observe.Traffic;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Follows one visit between each pair of hosts. */
final class KnockObserver implements Observer {
    private final Recorder recorder;
    private final Map<List<Address>, Visit> visits = new HashMap<>();

    KnockObserver(Recorder recorder) {
        this.recorder = recorder;
    }

    @Override
    public void onMessage(Step step) {
        if (step.layer().fault() != null || !step.bytes().has(0, HEADER)) {
            return;
        }
        boolean answer = TYPE.read(step.bytes()) == ACK;
        List<Address> ends =
                answer ? List.of(step.destination(), step.source()) : List.of(step.source(), step.destination());
        Visit visit = visits.computeIfAbsent(
                ends,
                first -> new Visit(recorder.conversation(
                        ends.get(0).toString(), ends.get(1).toString())));
        step.belongsTo(visit.log, answer ? End.RESPONDER : End.INITIATOR);
        if (answer) {
            visit.onAnswer(step);
        } else {
            visit.onRequest(step);
        }
    }

    private static final class Visit {
        private final ConversationLog log;
        private final PayloadLog stream;
        private int lastFrame;
        private long lastNumber;
        private long lastType;
        private long units;

        Visit(ConversationLog log) {
            this.log = log;
            this.stream = log.payload("stream", End.INITIATOR);
            log.variables((end, out) -> {
                if (end == End.INITIATOR && lastFrame != 0) {
                    out.set(KnockStack.STATE, lastType);
                }
            });
        }

        void onRequest(Step step) {
            boolean repeated = lastFrame != 0 && NUMBER.read(step.bytes()) == lastNumber;
            lastNumber = NUMBER.read(step.bytes());
            lastType = TYPE.read(step.bytes());
            if (lastFrame == 0 && lastType != KNOCK) {
                stream.startMissed();
            }
            if (repeated) {
                step.report(KnockStack.REPEATED, "Message " + lastNumber + " is sent again", lastFrame);
            }
            if (lastType != DATA) {
                step.repeats(repeated ? lastFrame : 0);
            } else if (repeated) {
                step.retransmits(lastFrame);
            } else {
                stream.addUnit(units++, step.frame(), HEADER, step.layer().wireLength() - HEADER);
                step.traffic(Traffic.DATA);
            }
            lastFrame = step.frame();
        }

        void onAnswer(Step step) {
            if (NUMBER.read(step.bytes()) == lastNumber) {
                step.answers(lastFrame);
                step.traffic(lastType == DATA ? Traffic.DATA : Traffic.CONTROL);
                log.state(lastType == BYE ? "closed" : "open");
            }
        }
    }
}
