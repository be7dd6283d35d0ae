package dev.bowfin.app.fuzz;

import dev.bowfin.app.testing.Tunnelled;
import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.testing.InUdp;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.Stacks;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Recognition. Each step is a message that nothing announces, in one of a few UDP flows or ATM circuits. */
final class RecognitionTarget implements Target {
    private static final int FLOWS = 4;
    private static final int SEED_STEPS = 8;

    @Override
    public List<byte[]> seeds() {
        List<byte[]> seeds = new ArrayList<>();
        for (Stack stack : Stacks.all()) {
            for (List<Frame> trace : Samples.traces(stack.name()).subList(0, 3)) {
                List<Frame> start = trace.subList(0, Math.min(SEED_STEPS, trace.size()));
                for (String protocol : List.of(stack.name(), "eth")) {
                    List<Step> steps = Tunnelled.layers(start, protocol).stream()
                            .map(RecognitionTarget::step)
                            .toList();
                    if (!steps.isEmpty()) {
                        seeds.add(Step.join(steps));
                    }
                }
            }
        }
        return seeds;
    }

    @Override
    public void run(byte[] input) {
        Trace trace = Trace.of(
                "fuzz", Step.parse(input).stream().map(RecognitionTarget::frame).toList());
        Dissection forwards = Dissection.of(trace);
        Reading.everything(forwards);
        Packet first = forwards.packet();
        Packet second = Dissection.of(trace).packet();
        for (int number = trace.count(); number > 0; number--) {
            Reading.require(
                    first.read(number).summary().equals(second.read(number).summary()),
                    "A frame reads differently from the end");
        }
    }

    @Override
    public byte[] mutate(byte[] input, Random random) {
        return Step.mutate(input, random);
    }

    private static Step step(Frame frame) {
        Bytes packet = frame.bytes();
        int reply = packet.u16(InUdp.HEADERS - 8) == InUdp.PORT ? 1 : 0;
        return Step.of(0, reply, 0, 0, packet.slice(InUdp.HEADERS, packet.length() - InUdp.HEADERS));
    }

    private static Frame frame(Step step) {
        boolean reply = step.get(Step.FROM) % 2 == 1;
        int flow = step.get(Step.TO) % FLOWS;
        if (step.get(Step.KIND) % 2 == 0) {
            return step.snapped(InUdp.frame(flow, reply, step.body(), step.span()));
        }
        Bytes onCircuit = Bytes.zeros(4 + step.body().length()).put(4, step.body());
        onCircuit.put(0, 1, reply ? 0 : 0x80).put(3, 1, 32L + flow);
        return step.snapped(Frame.of(LinkType.SUNATM, step.span(), onCircuit));
    }
}
