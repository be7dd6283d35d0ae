package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.sscop.internal.Pdu;
import dev.bowfin.dissectors.sscop.internal.PduType;
import dev.bowfin.stacks.engine.Parameter;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.sscop.internal.SscopFindings;
import dev.bowfin.stacks.sscop.internal.SscopParameters;
import dev.bowfin.stacks.sscop.internal.Timer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Judges one end's timers, counters and lengths against the {@link Limits}. Each draws one finding in a connection. */
final class Pacing {
    /** Q.2110 gives timers no tolerance (7.6), so half as long again and this much more is allowed. */
    private static final long SLACK = 100_000_000;

    /** A try that comes sooner than this after the last is the link's copy of it. */
    private static final long COPY = 1_000_000;

    private static final int IDLE_TIMES = 4;

    private final ObservedEnd end;
    private final Limits limits;
    /** The frame since which a POLL is due: the last POLL, or the first SD after it. 0 if none is. */
    private int sinceFrame;

    /** What that was before the first SD; 0 if there has been no SD since. */
    private int restFrame;

    private boolean active;
    private int sds;
    private int doubtfulPauses;
    private int spacedTries;
    private int triesOf;
    private @Nullable List<Parameter<Long>> reported;

    Pacing(ObservedEnd end) {
        this.end = end;
        this.limits = end.connection.limits;
    }

    /** A receiver discards a PDU whose field is longer than its k or j (7.2.4). */
    void checkLength(Step step, PduType type) {
        boolean data = type.body() == PduType.Body.DATA;
        int most = data ? limits.values.maxSdu : limits.values.maxUu;
        if (step.bytes().length() <= most || Pdu.bodyLength(step.bytes(), type) <= most) {
            return;
        }
        Parameter<Long> parameter = data ? SscopParameters.MAX_SDU : SscopParameters.MAX_UU;
        if (isFirst(parameter)) {
            step.report(
                    SscopFindings.TOO_LONG.as(limits.stated(parameter) ? Severity.ERROR : Severity.NOTE),
                    end.end,
                    end + " sent " + type + " with " + Pdu.bodyLength(step.bytes(), type) + " bytes of "
                            + (data ? "information" : "SSCOP-UU") + ", and "
                            + limits.cite(data ? "k" : "j", most, parameter));
        }
    }

    void onReady(Step step) {
        sinceFrame = step.frame();
    }

    void onSd() {
        sds++;
        if (!active) {
            active = true;
            restFrame = sinceFrame;
            sinceFrame = end.connection.frame;
        }
    }

    /** @param follows whether the POLL before it is in the trace, so that none between them was lost or missed */
    void onPoll(Step step, long ns, boolean follows) {
        ObservedNumbering numbering = end.numbering;
        if (follows && sinceFrame != 0) {
            checkPause(step.frame(), false);
            checkSilentPeer(step);
            checkRest();
        }
        if (follows && (numbering.vtPs == 0 || numbering.lastPollFrame() != 0)) {
            long fresh = ns - numbering.polled;
            checkRun(
                    step.frame(),
                    fresh > ObservedNumbering.MOST_ROWS || 2 * sds <= limits.values.maxPd ? 0 : fresh,
                    false);
        }
        sinceFrame = step.frame();
        restFrame = 0;
        active = false;
        sds = 0;
    }

    /** Returns whether the try is the end's own, and not a copy. */
    boolean onRepeat(Step step, ObservedProcedure request, long interval) {
        if (interval < COPY) {
            end.connection.disorderly = true;
            return false;
        }
        long timerCc = limits.values.duration(Timer.CC);
        boolean stated = limits.stated(SscopParameters.TIMER_CC);
        if (isLate(interval, timerCc) || (stated && interval < timerCc / 2)) {
            end.duties.omitted(Duty.KEEP_TIMER_CC, step.frame());
        } else {
            end.duties.kept(Duty.KEEP_TIMER_CC);
        }
        spacedTries = (triesOf == request.firstFrame ? spacedTries : 1) + (interval < timerCc / 2 ? 0 : 1);
        triesOf = request.firstFrame;
        ObservedProcedure bgn = end.peer().request(PduType.BGN);
        // A repeated BGN draws an END or RS again, beyond the count.
        boolean provoked = bgn != null && bgn.tries > 1;
        if (spacedTries > limits.values.maxCc
                && !provoked
                && limits.stated(SscopParameters.MAX_CC)
                && isFirst(SscopParameters.MAX_CC)) {
            String message = end + " sent its " + request.type + " " + spacedTries + " times, and MaxCC is "
                    + limits.values.maxCc;
            step.report(SscopFindings.COUNTER, end.end, message, request.firstFrame);
        }
        return true;
    }

    /** The end leaves state 10, or the trace ends. */
    void conclude() {
        ObservedConnection connection = end.connection;
        if (sinceFrame != 0 && !end.numbering.presumption.pending()) {
            checkPause(connection.frame, true);
            // With no next POLL to tell, one may have been lost.
            checkRun(end.numbering.vtSFrame, sds > 3L * limits.values.maxPd ? sds : 0, true);
        }
        sinceFrame = 0;
        restFrame = 0;
        active = false;
        sds = 0;
    }

    /** @param open whether no POLL ends the pause, so that the trace may lack some */
    private void checkPause(int frame, boolean open) {
        ObservedConnection connection = end.connection;
        ObservedNumbering numbering = end.numbering;
        // The last POLL found SDs outstanding if its STAT did.
        boolean busy = active || (numbering.vtPa == numbering.vtPs && numbering.acked < numbering.polled);
        SscopParameters values = limits.values;
        long idle = Math.max(
                values.duration(Timer.POLL), Math.max(values.duration(Timer.IDLE), values.duration(Timer.KEEP_ALIVE)));
        long timer = busy ? values.duration(Timer.POLL) : idle;
        long allowed = timer + (open ? idle + values.duration(Timer.NO_RESPONSE) : 0) + (busy ? 0 : limits.maxDelay);
        long pause = connection.now - connection.recorder.time(sinceFrame);
        if (!isLate(pause, allowed)) {
            return;
        }
        boolean sure = isLate(connection.surelySince(sinceFrame), allowed);
        long silence = sure ? 0 : connection.recorder.silence(sinceFrame);
        // A late timer ends the silence itself, and does not hold up the peer's.
        if (!sure && (connection.pause < silence || (end.peer().estimates.hasPolled() && isLate(silence, idle)))) {
            if (isLate(silence, idle)) {
                connection.recorder.clockStepped(sinceFrame);
            }
            return;
        }
        Parameter<Long> parameter = busy ? SscopParameters.TIMER_POLL : SscopParameters.TIMER_IDLE;
        // One step of the clock can explain one pause, but not one pause after another.
        boolean certain = sure || doubtfulPauses++ > 0;
        if (!certain || isFirst(parameter)) {
            String message = end + " sent no POLL for " + Estimates.about(pause) + (busy ? " with SDs outstanding" : "")
                    + (certain ? "" : ", unless the capture's clock stepped") + "; "
                    + limits.cite(
                            (busy ? Timer.POLL : Timer.IDLE).toString(),
                            Text.duration(values.duration(busy ? Timer.POLL : Timer.IDLE)),
                            parameter);
            if (certain) {
                end.suspect(frame, SscopFindings.TIMER, message, sinceFrame, open ? end : null);
            } else if (!connection.blind && !(open && connection.lacksFrames())) {
                connection.recorder.report(frame, SscopFindings.TIMER, busy ? end.end : null, message, sinceFrame);
            }
        }
    }

    /** A rest before SDs that is many times Timer_IDLE, with no POLL from either end, is a step of the clock. */
    private void checkRest() {
        Recorder recorder = end.connection.recorder;
        long most = IDLE_TIMES * limits.values.duration(Timer.IDLE);
        if (restFrame != 0
                && isLate(recorder.time(sinceFrame) - recorder.time(restFrame), most)
                && isLate(recorder.silence(restFrame), most)) {
            recorder.clockStepped(restFrame);
        }
    }

    /** The end has its first answer. One that comes long after it would have given up shows a step of the clock. */
    void onAnswered(int asked) {
        ObservedConnection connection = end.connection;
        long most = Math.max(
                limits.values.duration(Timer.NO_RESPONSE), limits.values.maxCc * limits.values.duration(Timer.CC));
        if (isLate(connection.now - connection.recorder.time(asked), most)
                && !connection.ended()
                && isLate(connection.recorder.silence(asked), most)) {
            connection.recorder.clockStepped(asked);
            forgetPause();
            end.peer().pacing.forgetPause();
        }
    }

    private void forgetPause() {
        sinceFrame = sinceFrame == 0 ? 0 : end.connection.frame;
    }

    /** An end that has no STAT for Timer_NO-RESPONSE must abort the connection (7.6 a). */
    private void checkSilentPeer(Step step) {
        ObservedNumbering numbering = end.numbering;
        long timer = limits.values.duration(Timer.NO_RESPONSE);
        int first = numbering.unansweredPolls() > 1 ? numbering.pollFrame(numbering.firstUnanswered()) : 0;
        if (first != 0
                && end.peer().lastFrame != 0
                && limits.stated(SscopParameters.TIMER_NO_RESPONSE)
                && isLate(end.connection.surelySince(first), timer)
                && isFirst(SscopParameters.TIMER_NO_RESPONSE)) {
            String message = end + " goes on polling after " + Estimates.about(end.connection.surelySince(first))
                    + " with no STAT; Timer_NO-RESPONSE is " + Text.duration(timer);
            end.suspect(step.frame(), SscopFindings.TIMER, message, first, end.peer());
        }
    }

    private void checkRun(int frame, long run, boolean open) {
        if (run > limits.values.maxPd && frame != 0 && isFirst(SscopParameters.MAX_PD)) {
            String message = end + " sent " + run + " SDs with no POLL between them, and "
                    + limits.cite("MaxPD", limits.values.maxPd, SscopParameters.MAX_PD);
            end.suspect(frame, SscopFindings.COUNTER, message, sinceFrame, open ? end : null);
        }
    }

    private boolean isLate(long pause, long timer) {
        return pause - (end.connection.seemsOrderly() ? 0 : limits.maxDelay) > timer + timer / 2 + SLACK;
    }

    private boolean isFirst(Parameter<Long> parameter) {
        reported = reported == null ? new ArrayList<>() : reported;
        return !reported.contains(parameter) && reported.add(parameter);
    }
}
