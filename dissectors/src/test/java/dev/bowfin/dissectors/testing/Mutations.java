package dev.bowfin.dissectors.testing;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldValues;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.dissectors.trace.Trace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Damages good frames in seeded ways, and fails if dissecting any of them throws or gives unprintable text. */
public final class Mutations {
    private static final int[] EDGES = {0, 1, 0x7F, 0x80, 0xFE, 0xFF};

    private Mutations() {}

    /** For messages with no carrier. */
    public static void ofMessages(String protocol, List<Bytes> messages, int rounds) {
        ofFrames(
                Dissect.bare(protocol),
                messages.stream().map(each -> Frame.of(LinkType.USER0, 0, each)).toList(),
                rounds);
    }

    /** Tries each frame cut short at every length, by the sender and by the capture, then damaged {@code rounds} times. */
    public static void ofFrames(DecodeAs rules, List<Frame> frames, int rounds) {
        Random random = new Random(1998);
        Map<Field, FieldValues> alone = new HashMap<>();
        for (Frame good : frames) {
            List<Frame> damaged = new ArrayList<>();
            Bytes bytes = good.bytes();
            for (int length = 0; length < bytes.length(); length += length < 200 ? 1 : 37) {
                damaged.add(variant(good, bytes.slice(0, length), length));
                damaged.add(variant(good, bytes.slice(0, length), bytes.length()));
            }
            for (int i = 0; i < rounds; i++) {
                Bytes changed = mutate(bytes, random);
                damaged.add(
                        variant(good, changed, changed.length() + (random.nextInt(8) == 0 ? random.nextInt(100) : 0)));
            }
            Packet packet = Dissection.of(Trace.of("mutations", damaged), rules).packet();
            FieldValues values = new FieldValues(rules.catalog().fields());
            for (int number = 1; number <= damaged.size(); number++) {
                try {
                    exercise(packet.read(number), values, alone);
                } catch (RuntimeException | AssertionError e) {
                    Frame frame = damaged.get(number - 1);
                    throw new AssertionError(
                            "Link type " + frame.linkType() + ", " + frame.wireLength() + " bytes sent: "
                                    + frame.bytes(),
                            e);
                }
            }
        }
    }

    /** A copy with a few bytes changed, most often near either end where the headers are, and at times a new length. */
    public static Bytes mutate(Bytes good, Random random) {
        int length = random.nextInt(4) == 0 ? random.nextInt(good.length() + 16) : good.length();
        Bytes bytes = Bytes.of(Arrays.copyOf(good.toArray(), length));
        for (int changes = 1 + random.nextInt(4); changes > 0 && length > 0; changes--) {
            int at = switch (random.nextInt(4)) {
                case 0 -> random.nextInt(length);
                case 1 -> length - 1 - random.nextInt(Math.min(length, 16));
                default -> random.nextInt(Math.min(length, 96));
            };
            switch (random.nextInt(4)) {
                case 0 -> bytes.put(at, 1, bytes.u8(at) ^ (1 << random.nextInt(8)));
                case 1 -> bytes.put(at, 1, EDGES[random.nextInt(EDGES.length)]);
                case 2 -> bytes.put(at, Math.min(4, length - at), random.nextBoolean() ? 0 : -1);
                default -> bytes.put(at, 1, random.nextInt(256));
            }
        }
        return bytes;
    }

    private static Frame variant(Frame good, Bytes bytes, int sent) {
        Frame frame = new Frame().reset(1, good.time(), good.linkType(), sent).fcsLength(good.fcsLength());
        frame.bytes().wrap(bytes, 0, bytes.length());
        return frame;
    }

    /** A field that is wanted alone may be read by a shortcut, which must give what the full description does. */
    private static void compare(Packet packet, FieldValues all, Map<Field, FieldValues> alone) {
        for (int i = 0; i < packet.depth(); i++) {
            for (Field field : packet.layer(i).protocol().fields().fields()) {
                FieldValues one = packet.extract(alone.computeIfAbsent(field, only -> new FieldValues(List.of(only))));
                if (!printed(one.of(field)).equals(printed(all.of(field)))) {
                    throw new AssertionError(field + " differs when it is wanted alone");
                }
            }
        }
    }

    private static String printed(FieldValues.Occurrences values) {
        StringBuilder out = new StringBuilder();
        for (int i = 0; i < values.count(); i++) {
            values.print(i, out.append(','));
        }
        return out.toString();
    }

    private static void exercise(Packet packet, FieldValues values, Map<Field, FieldValues> alone) {
        String text = packet.label() + packet.summary();
        if (text.chars().anyMatch(Character::isISOControl)) {
            throw new AssertionError("The summary has control characters");
        }
        packet.tree();
        packet.extract(values);
        compare(packet, values, alone);
        for (int i = 0; i < packet.depth(); i++) {
            packet.layer(i).protocol().corruption(packet.layer(i));
        }
    }
}
