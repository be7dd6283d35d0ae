package dev.bowfin.stacks.analysis.internal;

import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.observe.Report;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Goes through a trace once, in order, and hands each message to its protocol's observer. */
public final class Pass {
    private static final FindingType CORRUPT = FindingType.error(
            "frame.corrupt",
            "",
            "The carrier's own check failed. The receiver's hardware would have dropped the frame, so it is left out"
                    + " of its conversation.");
    private static final FindingType MALFORMED = FindingType.error(
            "frame.malformed", "", "A carrier's header contradicts itself or the length of the frame.");
    private static final FindingType BAD_PAYLOAD = FindingType.warning(
            "frame.malformed_payload",
            "",
            "The user data does not fit the protocol that it was read as. The protocol that carried it is not at"
                    + " fault.");
    private static final FindingType SNAPPED = FindingType.note(
            "frame.snapped",
            "",
            "The capture kept only the start of some frames, so checksums cannot be verified and payloads have gaps."
                    + " Only the first such frame is reported. Capture again with no snapshot length.");

    /** The findings that belong to no one protocol. */
    public static final List<FindingType> FINDINGS = List.of(CORRUPT, MALFORMED, BAD_PAYLOAD, SNAPPED);

    /** Frames between two chances for other threads to see results and to take the lock. */
    private static final int BATCH = 2048;

    private static final int[] NO_EVIDENCE = {};

    private final Results results;
    private final List<Stack> stacks;
    private final Arguments settings;
    private final Protocol[] protocols;
    private final @Nullable Observation[] observations;
    private final List<Stack> seen = new CopyOnWriteArrayList<>();
    private final ReentrantLock lock = new ReentrantLock(true);
    private volatile boolean closed;
    private volatile boolean complete;
    private boolean snapReported;
    private long time;

    public Pass(Results results, List<Stack> stacks, Arguments settings) {
        this.results = results;
        this.stacks = stacks;
        this.settings = settings;
        this.observations = new Observation[stacks.size()];
        this.protocols = new Protocol[stacks.size()];
        for (int i = 0; i < protocols.length; i++) {
            Stack stack = stacks.get(i);
            boolean registered =
                    results.dissection.catalog().findField(stack.name()).isPresent();
            protocols[i] = registered ? results.dissection.catalog().protocol(stack.name()) : stack.protocol();
        }
    }

    public void run() {
        Trace trace = results.dissection.trace();
        Packet packet = results.dissection.packet();
        while (!closed && trace.await(results.analysed() + 1)) {
            locked(() -> analyse(packet, Math.min(trace.count(), results.analysed() + BATCH)));
        }
        locked(this::finish);
    }

    public boolean complete() {
        return complete;
    }

    public List<Stack> seen() {
        return List.copyOf(seen);
    }

    public List<Report> reports() {
        List<Report> reports = new ArrayList<>();
        locked(() -> {
            for (Observation observation : observations) {
                if (observation != null) {
                    reports.addAll(observation.observer().reports());
                }
            }
        });
        return reports.stream().filter(report -> !report.rows().isEmpty()).toList();
    }

    public void close() {
        locked(() -> {
            closed = true;
            results.spill.close();
        });
    }

    private void locked(Runnable work) {
        lock.lock();
        try {
            if (!closed) {
                work.run();
            }
        } finally {
            lock.unlock();
        }
    }

    private void analyse(Packet packet, int last) {
        Rows rows = results.frames.rows;
        for (int frame = results.analysed() + 1; frame <= last; frame++) {
            long stamp = packet.read(frame).frame().time();
            time = stamp == Frame.NO_TIME ? time : stamp;
            rows.setLong(rows.add(), FrameTable.TIME, time);
            inspect(packet, frame);
        }
        results.publish(last);
    }

    private void inspect(Packet packet, int frame) {
        boolean observed = false;
        for (int depth = 0; depth < packet.depth(); depth++) {
            Layer layer = packet.layer(depth);
            Observation observation = observed ? null : observationOf(layer);
            if (observation != null) {
                reportSnapped(layer, frame);
                observation.observe(layer, frame, time);
                observed = true;
                continue;
            }
            String corruption = layer.protocol().corruption(layer);
            if (corruption != null) {
                report(frame, CORRUPT, layer, corruption);
                return;
            }
            String fault = layer.fault();
            if (fault != null) {
                report(frame, observed ? BAD_PAYLOAD : MALFORMED, layer, fault);
            }
        }
    }

    @SuppressWarnings("ReferenceEquality") // the catalog has one instance of each protocol
    private @Nullable Observation observationOf(Layer layer) {
        for (int i = 0; i < protocols.length; i++) {
            if (protocols[i] == layer.protocol()) {
                if (observations[i] == null) {
                    observations[i] = new Observation(results, stacks.get(i), settings, layer);
                    seen.add(stacks.get(i));
                }
                return observations[i];
            }
        }
        return null;
    }

    private void reportSnapped(Layer layer, int frame) {
        if (layer.snapped() && !snapReported) {
            snapReported = true;
            String what = "only " + layer.bytes().length() + " of " + layer.wireLength() + " bytes were captured";
            report(frame, SNAPPED, layer, what);
        }
    }

    private void report(int frame, FindingType type, Layer layer, String what) {
        results.findings().add(frame, type, layer.protocol().label() + ": " + what, NO_EVIDENCE);
    }

    private void finish() {
        for (Observation observation : observations) {
            if (observation != null && !complete) {
                observation.observer().onEnd();
            }
        }
        results.publish(results.analysed());
        complete = true;
    }
}
