package dev.bowfin.app.fuzz;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.testing.Mutations;
import dev.bowfin.dissectors.trace.Frame;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One piece of an input: a few bytes of instructions, and a frame, message or line. A mark stands between steps in
 * place of a length, so that bytes can be inserted, removed and spliced anywhere. Any bytes are a list of steps.
 */
record Step(byte[] head, Bytes body) {
    static final int KIND = 0;
    static final int FROM = 1;
    static final int TO = 2;
    static final int TIME = 3;
    /** How far back the step is moved, or the message that it repeats lies. */
    static final int BACK = 4;

    static final int SNAP = 5;
    /** With {@link #CHANGE}: see {@link Forgery}. */
    static final int FIELD = 6;

    static final int CHANGE = 7;
    private static final int HEAD = 8;
    private static final int MAX_STEPS = 200;
    private static final String MARK = "\u00F5\u00E7\u00B0\u00F1";

    static Step of(int kind, int from, int to, int time, Bytes body) {
        return new Step(new byte[] {(byte) kind, (byte) from, (byte) to, (byte) time, 0, 0, 0, 0}, body);
    }

    static List<Step> parse(byte[] input) {
        return Stream.of(new String(input, StandardCharsets.ISO_8859_1).split(MARK, -1))
                .limit(MAX_STEPS)
                .map(text -> text.getBytes(StandardCharsets.ISO_8859_1))
                .map(bytes -> new Step(
                        Arrays.copyOf(bytes, HEAD),
                        Bytes.of(Arrays.copyOfRange(bytes, Math.min(HEAD, bytes.length), bytes.length))))
                .toList();
    }

    static byte[] join(List<Step> steps) {
        return steps.stream()
                .map(step -> Bytes.of(step.head).latin1(0, HEAD) + step.body.latin1(0, step.body.length()))
                .collect(Collectors.joining(MARK))
                .getBytes(StandardCharsets.ISO_8859_1);
    }

    /** Drops, repeats and damages steps, and changes their instructions. */
    static byte[] mutate(byte[] input, Random random) {
        List<Step> steps = new ArrayList<>(parse(input));
        for (int changes = 1 + random.nextInt(6); changes > 0; changes--) {
            int at = random.nextInt(steps.size());
            Step step = steps.get(at);
            switch (random.nextInt(10)) {
                case 0 ->
                    steps.subList(at, Math.min(steps.size() - 1, at + 1 + random.nextInt(4)))
                            .clear();
                case 1 -> steps.add(random.nextInt(steps.size()), step);
                case 2 -> steps.set(at, new Step(step.head, Mutations.mutate(step.body, random)));
                case 3, 4 -> steps.set(at, step.with(random.nextInt(HEAD), random.nextInt(256)));
                case 5 -> steps.add(at + random.nextInt(steps.size() - at), step.forged(random));
                default -> steps.set(at, step.forged(random));
            }
        }
        return join(steps);
    }

    int get(int place) {
        return head[place] & 0xFF;
    }

    Step with(int place, int value) {
        byte[] changed = head.clone();
        changed[place] = (byte) value;
        return new Step(changed, body);
    }

    /** Nanoseconds, on a scale that doubles every fourth code and ends at the largest long. */
    long span() {
        int code = get(TIME);
        return code == 0 ? 0 : (long) Math.pow(2, code / 4.0);
    }

    static int timeCode(long nanos) {
        return nanos <= 0 ? 0 : (int) Math.round(4 * Math.log(nanos) / Math.log(2));
    }

    /** Cuts a frame short as a capture would. */
    Frame snapped(Frame frame) {
        if (get(SNAP) != 0) {
            frame.bytes()
                    .wrap(frame.bytes(), 0, Math.min(get(SNAP), frame.bytes().length()));
        }
        return frame;
    }

    private Step forged(Random random) {
        return with(FIELD, random.nextInt(256)).with(CHANGE, random.nextInt(256));
    }
}
