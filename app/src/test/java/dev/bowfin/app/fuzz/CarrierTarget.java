package dev.bowfin.app.fuzz;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.link.Written;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.testing.Mutations;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.Stacks;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** The carriers. Each step is a whole frame with its link type. */
final class CarrierTarget implements Target {
    @Override
    public List<byte[]> seeds() {
        List<byte[]> seeds = new ArrayList<>();
        for (Written written : Written.values()) {
            seeds.add(Step.join(List.of(step(written.frame()))));
        }
        for (Stack stack : Stacks.all()) {
            for (Carrier carrier : stack.carriers()) {
                Frame frame =
                        carrier.wrap(stack.protocol(), carrier.address(1), carrier.address(2), Bytes.zeros(48), 0);
                seeds.add(Step.join(List.of(step(frame))));
            }
        }
        String v4 = "c0000201 c0000202";
        String v6 = "20010db8000000000000000000000001 20010db8000000000000000000000002";
        seeds.add(fragments("4500 0024 0001 2000 4024 0000" + v4, "4500 0024 0001 0002 4024 0000" + v4));
        seeds.add(fragments(
                "60000000 0018 2c40" + v6 + "2400 0001 00000009", "60000000 0018 2c40" + v6 + "2400 0010 00000009"));
        // An AAL5 frame in two cells of a pseudowire, and a Fibre Channel Sequence of two frames.
        String wire = "020000000002 020000000001 8847 000661ff 00000000";
        seeds.add(parts(
                LinkType.ETHERNET,
                wire + "00000050" + "00".repeat(48),
                wire + "00000052 08000001" + "00".repeat(36) + "00000034 00000000"));
        String oneToOne = "020000000002 020000000001 8847 000661ff 000000";
        for (String mode : List.of("00 02", "400005 420005", "80 84")) {
            seeds.add(parts(
                    LinkType.ETHERNET,
                    oneToOne + mode.substring(0, mode.indexOf(' ')) + "00".repeat(48),
                    oneToOne + mode.substring(mode.indexOf(' ')) + "08000001" + "00".repeat(36) + "00000034 00000000"));
        }
        seeds.add(parts(
                LinkType.FC_2,
                "04010200 00010100 05000000 07200000 1234ffff 00000000 1000020000000002 1000020000000001 aaaa0300",
                "04010200 00010100 05080000 07000001 1234ffff 00000000 00008181" + "00".repeat(40)));
        return seeds;
    }

    @Override
    public void run(byte[] input) {
        List<Frame> frames = new ArrayList<>();
        for (Step step : Step.parse(input)) {
            Frame frame = Frame.of(step.get(Step.FROM) % 2 << 8 | step.get(Step.TO), step.span(), step.body())
                    .direction(Frame.Direction.values()[step.get(Step.KIND) % 3])
                    .fcsLength(step.get(Step.KIND) >> 5);
            frames.add(step.snapped(frame).wireLength(step.body().length() + (step.get(Step.BACK) << 23)));
        }
        Reading.everything(Dissection.of(Trace.of("fuzz", frames), Written.RULES));
    }

    @Override
    public byte[] mutate(byte[] input, Random random) {
        return Mutations.mutate(Bytes.of(input), random).toArray();
    }

    private static byte[] fragments(String... headers) {
        return parts(
                LinkType.RAW,
                Stream.of(headers).map(header -> header + "00".repeat(16)).toArray(String[]::new));
    }

    private static byte[] parts(int linkType, String... frames) {
        return Step.join(Stream.of(frames)
                .map(hex -> step(Frame.of(linkType, 0, Bytes.hex(hex))))
                .toList());
    }

    private static Step step(Frame frame) {
        return Step.of(0, frame.linkType() >> 8, frame.linkType(), 0, frame.bytes());
    }
}
