package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.dissectors.sscop.internal.PduType;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.PayloadLog;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.observe.Variable;
import dev.bowfin.stacks.sscop.internal.ErrorCode;
import dev.bowfin.stacks.sscop.internal.Sequence;
import dev.bowfin.stacks.sscop.internal.SscopFindings;
import dev.bowfin.stacks.sscop.internal.SscopVariables;
import dev.bowfin.stacks.sscop.internal.State;
import org.jspecify.annotations.Nullable;

/** What a trace shows of one end of a connection. */
final class ObservedEnd {
    static final int NONE = -1;

    private static final int SILENCE_THAT_WARNS = 3;

    final ObservedConnection connection;
    final End end;
    final Estimates estimates = new Estimates();

    /** As its last PDU showed it; null before its first. */
    @Nullable
    State state;

    ObservedNumbering numbering;

    /** Its latest BGN, END, RS or ER. */
    @Nullable
    ObservedProcedure request;

    int vtSq = NONE;
    int vrSq = NONE;
    /** N(MR) in its latest PDU of connection control. */
    int grant;

    int grantFrame;
    /** Whether it has sent an RS or ER and not yet numbered afresh. */
    boolean restarting;
    /** Whether its peer has sent one, which this end may have acted on without the trace showing it. */
    boolean askedToRestart;
    /** Whether it had sent no SD when it was asked. */
    boolean askedWhileUnused;

    int lastFrame;
    PduType lastType = PduType.UD;
    /** The PDU by which it last showed that it had left the connection. */
    int leftFrame;

    boolean reservedReported;

    /** The first recent PDU that obliges it to begin recovery. */
    @Nullable
    Cause cause;

    private final String name;
    private final boolean late;
    private @Nullable PayloadLog payload;

    /** @param what a clause that says what arrived and what is wrong with it */
    record Cause(ErrorCode error, int frame, String what) {}

    ObservedEnd(ObservedConnection connection, End end, String name, boolean late) {
        this.connection = connection;
        this.end = end;
        this.name = name;
        this.late = late;
        this.numbering = late ? ObservedNumbering.joinedLate() : ObservedNumbering.fromZero(0);
    }

    ObservedEnd peer() {
        return connection.side(end.other());
    }

    boolean hasLeft() {
        return state == State.IDLE || state == State.OUTGOING_DISCONNECTION;
    }

    /** Its latest request, if that is of this type. */
    @Nullable
    ObservedProcedure request(PduType type) {
        return request != null && request.type == type ? request : null;
    }

    /** Notes that this end must raise an error if the present PDU reaches it. */
    void mustRaise(Step step, ErrorCode error, String what) {
        step.annotate(SscopVariables.RAISES, error.name());
        if (cause == null || !connection.isRecent(cause.frame())) {
            cause = new Cause(error, step.frame(), what);
        }
    }

    void addSdu(long ns, int frame, int length) {
        payload().addUnit(ordinal(ns), frame, 0, length);
    }

    /** Moves VT(S) past SDs that the trace lacks. */
    void skipTo(long vtS) {
        payload().expect(ordinal(vtS));
        numbering.vtS = vtS;
    }

    /** Begins a new numbering, with the credit that the peer's RS, ER or answer gave. */
    void restart(String occasion) {
        conclude(occasion, true);
        connection.beginGrace(numbering.used() || peer().numbering.used());
        numbering = ObservedNumbering.fromZero(numbering.base + Math.max(0, numbering.vtS));
        if (peer().grantFrame != 0) {
            numbering.credit.grant(peer().grant, peer().grantFrame);
        }
        estimates.onReady(connection.now, false);
        state = State.READY;
        restarting = false;
        cause = null;
    }

    /**
     * Reports what the present numbering leaves open.
     *
     * @param occasion what ended it, such as "the release"; null for the end of the trace
     * @param disruptive whether it is likely to have cost the data in flight
     */
    void conclude(@Nullable String occasion, boolean disruptive) {
        Recorder recorder = connection.recorder;
        numbering.credit.judge(this, false);
        numbering.credit.endStall(this, 0);
        ObservedNumbering.Claim claim = numbering.claim;
        if (claim != null) {
            recorder.report(
                    claim.frame(),
                    SscopFindings.NEVER_SENT.as(Severity.WARNING),
                    peer() + " " + claim.what() + "; either it is wrong or the capture missed a frame");
            numbering.claim = null;
        }
        long unanswered = numbering.unansweredPolls();
        if (unanswered >= SILENCE_THAT_WARNS && numbering.lastPollFrame() != 0 && peer().lastFrame != 0) {
            recorder.report(
                    numbering.lastPollFrame(),
                    SscopFindings.UNANSWERED_POLL.as(Severity.WARNING),
                    "The last " + unanswered + " POLLs from " + this + " have no STAT",
                    numbering.polls.get(numbering.firstUnanswered(), ObservedNumbering.FRAME));
        }
        if (numbering.asks >= SILENCE_THAT_WARNS) {
            recorder.report(
                    numbering.statFrame,
                    SscopFindings.NOT_RESENT,
                    "The last " + numbering.asks + " STATs from " + peer() + " ask for SD "
                            + Sequence.wire(numbering.acked) + ", but the trace has no new copy from " + this,
                    numbering.original(numbering.acked));
        }
        if (occasion != null && numbering.outstanding() > 0 && numbering.vtSFrame != 0) {
            Leftovers.report(this, occasion, disruptive);
        }
    }

    void inspect(Variable.Values out) {
        if (state != null) {
            out.set(SscopVariables.STATE, state.number());
        }
        if (state != null && request != null && state.request() == request.type) {
            out.set(SscopVariables.VT_CC, request.tries);
        }
        if (vtSq != NONE) {
            out.set(SscopVariables.VT_SQ, vtSq);
        }
        if (vrSq != NONE) {
            out.set(SscopVariables.VR_SQ, vrSq);
        }
        if (state != State.READY) {
            return;
        }
        set(out, SscopVariables.VT_S, numbering.exact() ? numbering.vtS : ObservedNumbering.UNKNOWN);
        set(out, SscopVariables.VT_A, numbering.acked);
        set(out, SscopVariables.VT_MS, numbering.credit.limit());
        set(out, SscopVariables.VT_PS, numbering.vtPs);
        set(out, SscopVariables.VT_PA, numbering.vtPa == 0 ? 1 : numbering.vtPa);
        ObservedNumbering incoming = peer().numbering;
        boolean fresh = peer().restarting && !askedToRestart;
        set(out, SscopVariables.VR_R, fresh ? 0 : incoming.acked);
        set(out, SscopVariables.VR_H, fresh ? 0 : incoming.vrH);
        set(out, SscopVariables.VR_MR, fresh ? grant : incoming.credit.limit());
    }

    @Override
    public String toString() {
        return name;
    }

    private static void set(Variable.Values out, Variable variable, long number) {
        if (number != ObservedNumbering.UNKNOWN) {
            out.set(variable, Sequence.wire(number));
        }
    }

    /** After a late start, an SD from before the first one seen may yet turn up. */
    private long ordinal(long ns) {
        return numbering.base + ns + (late ? Sequence.MODULUS : 0);
    }

    private PayloadLog payload() {
        if (payload == null) {
            payload = connection.log.payload("stream", end);
            if (late) {
                payload.startMissed();
            }
        }
        return payload;
    }
}
