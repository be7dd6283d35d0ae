package dev.bowfin.stacks.testing;

import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.Trace;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Predicate;

/** What a real capture does to a perfect one. Each frame keeps the number that it had in the perfect one. */
public final class Harm {
    private static final long MICROSECOND = 1000;
    private static final long SECOND = 1_000_000_000;

    private final BitSet oneSide = new BitSet();
    private final List<String> done = new ArrayList<>();
    private final List<Frame> frames = new ArrayList<>();

    /** @param side the addresses of one end; if there are none, the source of the first frame */
    public Harm(List<Frame> perfect, DecodeAs decodeAs, Set<Address> side) {
        Packet packet = Dissection.of(Trace.of("none", List.of()), decodeAs).packet();
        Set<Address> sources = side.isEmpty() && !perfect.isEmpty()
                ? Set.of(packet.parse(perfect.get(0)).source().get())
                : side;
        for (Frame frame : perfect) {
            frames.add(frame.copy().number(frames.size() + 1));
            oneSide.set(
                    frames.size(), sources.contains(packet.parse(frame).source().get()));
        }
    }

    public Harm(List<Frame> perfect) {
        this(perfect, DecodeAs.standard(), Set.of());
    }

    public List<Frame> frames() {
        return frames;
    }

    /** One to three faults of any kind, in the order in which a capture would suffer them. */
    public Harm any(SplittableRandom random) {
        BitSet kinds = new BitSet();
        for (int count = 1 + random.nextInt(3); count > 0; count--) {
            kinds.set(random.nextInt(11));
        }
        kinds.stream().forEach(kind -> {
            int size = Math.max(1, frames.size());
            switch (kind) {
                case 0 -> skew(random.nextBoolean(), (long) (100 * MICROSECOND * Math.pow(200, random.nextDouble())));
                case 1 -> doubled((long) (Math.pow(5000, random.nextDouble()) - 1) * MICROSECOND, random.nextBoolean());
                case 2 -> oneDirection(random.nextBoolean());
                case 3, 4 -> burst(random.nextInt(size), 1);
                case 5 -> burst(random.nextInt(size), 2 + random.nextInt(39));
                case 6 -> miss(0.2 * random.nextDouble(), random);
                case 7 -> burst(0, 1 + random.nextInt(size));
                case 8 -> burst(random.nextInt(size), size);
                case 9 -> snap(40 + random.nextInt(random.nextBoolean() ? 90 : 1000));
                default ->
                    step(
                            random.nextInt(size),
                            (random.nextBoolean() ? 1 : -1) * (long) (SECOND * Math.pow(3600, random.nextDouble())));
            }
        });
        return this;
    }

    /** Misses frames in a row; at either end of the trace that is a late start or an early end. */
    public Harm burst(int index, int count) {
        int from = Math.min(index, frames.size());
        int to = Math.min(frames.size(), from + count);
        String what = from == 0 ? "late start" : to == frames.size() ? "early end" : "missed";
        frames.subList(from, to).clear();
        return did(what + ": " + (to - from) + " after the first " + from);
    }

    public Harm miss(double share, SplittableRandom random) {
        frames.removeIf(frame -> random.nextDouble() < share);
        return did("missed " + Math.round(100 * share) + "%");
    }

    /** Records every frame a second time, on its own interface or, as a mirror may, on another. */
    public Harm doubled(long lag, boolean otherInterface) {
        for (Frame frame : List.copyOf(frames)) {
            Frame copy = frame.copy().time(frame.time() + lag);
            // An ATM circuit on another interface is another circuit.
            boolean moves = otherInterface
                    && Dissection.of(frame, DecodeAs.standard()).source().kind() != Address.Kind.CIRCUIT;
            frames.add(moves ? copy.interfaceId(frame.interfaceId() + 8) : copy);
        }
        sort();
        return did("doubled after " + lag / MICROSECOND + " us" + (otherInterface ? " elsewhere" : ""));
    }

    /** Stamps one side's frames late, and merges the two sides by time. */
    public Harm skew(boolean firstSide, long nanos) {
        frames.stream().filter(side(firstSide)).forEach(frame -> frame.time(frame.time() + nanos));
        sort();
        return did((firstSide ? "first" : "second") + " side " + nanos / MICROSECOND + " us late");
    }

    public Harm oneDirection(boolean firstSide) {
        frames.removeIf(side(firstSide).negate());
        return did("only the " + (firstSide ? "first" : "second") + " side");
    }

    public Harm step(int index, long nanos) {
        frames.stream().skip(index).forEach(frame -> frame.time(frame.time() + nanos));
        return did("clock steps " + nanos / SECOND + " s after the first " + index);
    }

    public Harm snap(int length) {
        for (Frame frame : frames) {
            frame.bytes().wrap(frame.bytes(), 0, Math.min(length, frame.bytes().length()));
        }
        return did("snap length " + length);
    }

    @Override
    public String toString() {
        return done.isEmpty() ? "unharmed" : String.join("; ", done);
    }

    private Predicate<Frame> side(boolean first) {
        return frame -> oneSide.get(frame.number()) == first;
    }

    private void sort() {
        frames.sort(Comparator.comparingLong(Frame::time));
    }

    private Harm did(String what) {
        done.add(what);
        return this;
    }
}
