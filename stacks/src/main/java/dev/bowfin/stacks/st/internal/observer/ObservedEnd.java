package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.NONE;

import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.observe.Claim;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.observe.Variable;
import dev.bowfin.stacks.st.internal.Attributes;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StFindings;
import dev.bowfin.stacks.st.internal.StVariables;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the trace shows of one end of a Virtual Connection. */
final class ObservedEnd {
    static final long UNKNOWN = -1;

    final ObservedConnection connection;
    final End role;
    final EndState state = new EndState();
    final Duties duties = new Duties();
    final EndSequences sequences = new EndSequences(this);
    final ObservedSlots slots;
    final Solicitations solicitations;
    final IdSeries stus = new IdSeries(IdSeries.Kind.STU_NUMBER);

    Address address;
    int port;
    long key = UNKNOWN;

    /** Null unless its set-up operation was seen. */
    @Nullable
    Attributes attributes;

    /** Declared, or worked out from where its buffers end; 0 if it is not known. */
    int bufsize;

    /** A hash of the path, Ports and Key by which the index last found it; 0 if that no longer holds. */
    long sighting;

    int setUpFrame;
    int keyReusedFrom;

    /** Whether it has sent Data with no checksum, so that one which fails on its own may still be right. */
    boolean sendsUnsealed;

    /** Whether it has sent Data with no payload. */
    boolean sendsEmpty;

    /** Whether it has been told that it frames its operations wrongly. */
    boolean misframes;

    /** The Sync of its latest Data with Last but no Send_State, which a peer may answer unasked. */
    long latestSync = UNKNOWN;

    long blocksExposed;

    /** For graphs, the Transfers that it sends are laid end to end. This is where the next one starts. */
    long streamEnd;

    /** Its Disconnect_Answer or Disconnect_Complete. */
    @Nullable
    Farewell farewell;

    /** The latest operation to it that had an invalid Key or Port. */
    @Nullable
    Invalid invalid;

    private final Scene scene;
    private final @Nullable IdSeries[] series = new IdSeries[IdSeries.Kind.STU_NUMBER.ordinal() + 1];
    private int latestFrame;
    private int discardedIn;

    /** Its first operation with a right checksum, and its first that could have had one and has none. */
    private int sealsFrame;

    private int bareFrame;
    private boolean oddHalf;

    /** While Bufsize is unknown, how far into a buffer its peer's STUs have reached. */
    private long reach;

    /**
     * An operation that should have been discarded.
     *
     * @param echo the value that an answer to it would echo
     * @param claim null if it was reported at once
     */
    record Invalid(int frame, long key, long echo, @Nullable Claim claim) {}

    ObservedEnd(ObservedConnection connection, End role, Address address, int port) {
        this.connection = connection;
        this.scene = connection.scene;
        this.role = role;
        this.address = address;
        this.port = port;
        series[stus.kind.ordinal()] = stus;
        this.slots = new ObservedSlots(this);
        this.solicitations = new Solicitations(this);
    }

    static String name(Address address, long port) {
        return address.kind() == Address.Kind.NONE ? "port " + port : address + " port " + port;
    }

    ObservedEnd peer() {
        return connection.end(role.other());
    }

    /** The operation in hand is its own. */
    void speak() {
        latestFrame = scene.frame();
    }

    /** Whether the trace has an operation of its own after a frame; 0 stands for the start. */
    boolean heardSince(int frame) {
        return latestFrame != 0 && (frame == 0 || scene.recorder.before(frame, latestFrame));
    }

    int latestFrame() {
        return latestFrame;
    }

    boolean leaving() {
        return state.leaving();
    }

    /** Its Bufsize or, while that is unknown, the largest, with which positions hold within one buffer. */
    int workingBufsize() {
        return bufsize == 0 ? Rules.LARGEST_BUFSIZE : bufsize;
    }

    boolean declaredBufsize() {
        return attributes != null && attributes.bufsize() == bufsize;
    }

    /** With the set-up missing, the first step from one buffer to the next shows their size. */
    void learnBufsize(@Nullable Stu before, Stu stu) {
        reach = Math.max(reach, stu.offset + stu.least);
        if (before != null
                && before.sized()
                && stu.prompt
                && stu.number == before.number + 1
                && stu.bufx == ((before.bufx + 1) & NONE)
                && stu.offset == 0) {
            long filled = before.offset + before.size;
            if (Long.bitCount(filled) == 1 && filled >= Math.max(reach, 1 << Rules.LEAST_EXPONENT)) {
                bufsize = Long.numberOfTrailingZeros(filled);
            }
        }
    }

    /** An operation of its own has a right checksum. */
    void sealed(int frame, Duty duty) {
        duties.kept(duty);
        if (sealsFrame == 0) {
            sealsFrame = frame;
            checkChecksums();
        }
    }

    /** The operation in hand would have had a checksum if it supported them (8.3.2). */
    void bare() {
        if (bareFrame == 0) {
            bareFrame = scene.frame();
            checkChecksums();
        }
    }

    int sealsFrame() {
        return sealsFrame;
    }

    /** Whether it supports checksums, or the trace does not tell. */
    boolean mayChecksum() {
        return sealsFrame != 0 || bareFrame == 0;
    }

    /** Whether a header is as this end sent it. That of Data in a longer segment is not known to be. */
    boolean vouchesFor(Message message) {
        return message.operation() != Operation.DATA || !mayChecksum() || message.provenSound();
    }

    /** Whether an operation of its own is all there, and has a right checksum unless it sends none. */
    boolean sentIntact(Message message) {
        return message.provenSound() || (!mayChecksum() && message.whole());
    }

    void blame(int frame, FindingType type, String text, int... evidence) {
        scene.recorder.report(frame, type, role, text, evidence);
    }

    /**
     * Accuses it of something that frames which the trace lacks could explain.
     *
     * @param from the end that would have sent those frames
     * @param since they would have come after this frame, which is also the evidence
     */
    Claim suspect(Suspicions.Weight weight, int frame, FindingType type, String text, ObservedEnd from, int since) {
        Claim claim = connection
                .log
                .claim(frame, type, role, text, since == frame ? 0 : since)
                .warnUnlessMissed(from.role, since);
        connection.suspicions().add(claim, weight, this, from);
        return claim;
    }

    /** Its peer has to discard one of its frames. If the peer acts on that all the same, no frame was missed. */
    void discarded(int frame) {
        discardedIn = Math.max(discardedIn, frame);
    }

    int discardedIn() {
        return discardedIn;
    }

    boolean discardedSince(int frame) {
        return discardedIn > frame;
    }

    /** The operation in hand shows that the capture lacks a frame that it sent after this one. */
    void missed(int since) {
        if (!discardedSince(since)) {
            connection.missed(this, since);
        }
    }

    /** The same for a frame that may be older than the capture, unless that has the set-up. */
    void missedSinceSetUp() {
        int start = connection.startFrame();
        if (start != 0) {
            missed(Math.max(start, latestFrame - 1));
        }
    }

    /** Rule 13: whether the answer in hand, which fits no valid request, fits an invalid one. */
    boolean answersInvalid(long echo) {
        Invalid asked = invalid;
        if (asked == null || asked.echo != echo) {
            return false;
        }
        invalid = null;
        if (asked.claim != null) {
            asked.claim.prove(scene.frame());
        }
        scene.report(
                StFindings.ALIAS_ACCEPTED,
                this,
                scene.message.operation() + " answers an operation that had to be discarded for its Key or Port",
                asked.frame);
        return true;
    }

    /** Halves a count, and carries what is left over to the next call. */
    int halfOf(int count) {
        int total = count + (oddHalf ? 1 : 0);
        oddHalf = total % 2 != 0;
        return total / 2;
    }

    /** Reports what is left open now that nothing more is to come. */
    void conclude() {
        solicitations.settle();
        duties.settle(this);
        scene.audit.settle(this);
    }

    IdSeries series(IdSeries.Kind kind) {
        IdSeries known = series[kind.ordinal()];
        return known != null ? known : share(new IdSeries(kind));
    }

    IdSeries share(IdSeries shared) {
        series[shared.kind.ordinal()] = shared;
        return shared;
    }

    List<IdSeries> allSeries() {
        List<IdSeries> all = new ArrayList<>();
        for (IdSeries each : series) {
            if (each != null && each.count() > 0) {
                all.add(each);
            }
        }
        return all;
    }

    void inspect(Variable.Values out) {
        state.inspect(out);
        if (key != UNKNOWN) {
            out.set(StVariables.KEY, key);
        }
        if (bufsize != 0) {
            out.set(StVariables.OWN_BUFSIZE, bufsize);
        }
        if (attributes != null && attributes.legalSizes()) {
            out.set(StVariables.OWN_MAX_STU, attributes.maxStu());
        }
        slots.inspect(out);
        if (connection.fullyKnown && !connection.lacking()) {
            out.set(StVariables.EXPOSED, blocksExposed);
        }
    }

    private void checkChecksums() {
        if (sealsFrame != 0 && bareFrame != 0) {
            blame(
                    bareFrame,
                    StFindings.MISSING_CKSUM,
                    "This operation has no checksum, though its sender has them",
                    sealsFrame);
        }
    }
}
