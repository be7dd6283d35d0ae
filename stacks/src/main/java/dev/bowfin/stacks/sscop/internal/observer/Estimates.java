package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.sscop.internal.SscopParameters;
import dev.bowfin.stacks.sscop.internal.Timer;

/** One end's timers and limits, as far as the spacing of its PDUs gives them away (7.6). */
final class Estimates {
    private static final int SIGNIFICANT = 100;
    private static final int RUNS_THAT_SHOW_MAX_PD = 3;
    /** A pause this long after an answered POLL is not Timer_KEEP-ALIVE's after a lost STAT. */
    private static final long SURELY_IDLE = 5_000_000_000L;

    private static final long LEAST_PATIENCE = 2_000_000;
    private static final long NO_TIME = Long.MIN_VALUE;

    private long timerCc;
    private long timerPoll;
    private long timerKeepAlive;
    private long timerIdle;
    private int idlePauses;
    private long timerNoResponse;
    private long answerTime = Long.MAX_VALUE;
    /** The slowest of its recent answers. */
    private long reaction = -1;

    private long goingOn = Long.MAX_VALUE;
    private int maxCc;
    private int longestRun;
    private int longestRuns;

    private Timer phase = Timer.POLL;
    private long phaseStart = NO_TIME;
    private long lastSignOfLife = NO_TIME;
    private int run;
    private boolean polled;

    /** A time to two figures. */
    static String about(long nanos) {
        long unit = 1;
        while (nanos / unit >= SIGNIFICANT) {
            unit *= 10;
        }
        return Text.duration(Math.max(0, nanos) / unit * unit + (nanos % unit > unit / 2 ? unit : 0));
    }

    /** The measured Timer_POLL, or else the UNI's. */
    long timerPoll() {
        return timerPoll > 0 ? timerPoll : SscopParameters.TIMER_POLL.standard();
    }

    /** The shortest time from a POLL to its STAT, which is the round trip beyond the capture point. */
    long answerTime() {
        return answerTime == Long.MAX_VALUE ? 0 : answerTime;
    }

    boolean hasPolled() {
        return polled;
    }

    /** It has answered a BGN or POLL this long after that passed. */
    void onAnswer(long delay) {
        reaction = reaction < 0 ? delay : Math.max(delay, reaction - reaction / 8);
    }

    /** It has sent data this long after its request was answered, so it reacts at least as fast. */
    void onGoingOn(long delay) {
        goingOn = Math.min(goingOn, delay);
    }

    boolean hasAnswered() {
        return reaction >= 0;
    }

    /** Whether an answer after this delay is as quick as its others, which leaves no time for a further round trip. */
    boolean isPrompt(long delay) {
        return reaction >= 0 && delay <= reaction + reaction / 2;
    }

    /** How long after a PDU passes its reaction is overdue; {@code otherwise} if it has yet to answer any. */
    long patience(long otherwise) {
        return LEAST_PATIENCE + 2 * (reaction < 0 ? Math.min(goingOn, otherwise / 2) : reaction);
    }

    /** A try that the trace lacks doubles the interval, so the shortest counts; a link's copy has next to none. */
    void onRepeat(long interval) {
        if (interval > 1_000_000 && (timerCc == 0 || interval < timerCc)) {
            timerCc = interval;
        }
    }

    void onGivingUp(int tries) {
        maxCc = tries;
    }

    void onNoResponse(long now) {
        timerNoResponse = lastSignOfLife == NO_TIME ? 0 : now - lastSignOfLife;
    }

    /** @param exact whether this is the very moment at which the end entered state 10 */
    void onReady(long now, boolean exact) {
        phase = Timer.POLL;
        phaseStart = exact ? now : NO_TIME;
        lastSignOfLife = phaseStart;
        run = 0;
    }

    void onSd(long now) {
        run++;
        if (phase != Timer.POLL) {
            lastSignOfLife = phase == Timer.IDLE ? now : lastSignOfLife;
            phase = Timer.POLL;
            phaseStart = now;
        }
    }

    /**
     * @param follows whether the POLL before it is in the trace
     * @param active whether data is outstanding or waiting for credit
     */
    void onPoll(long now, boolean follows, boolean active) {
        if (follows && phaseStart != NO_TIME) {
            measure(now - phaseStart);
        }
        if (follows && run >= longestRun) {
            longestRuns = run == longestRun ? longestRuns + 1 : 1;
            longestRun = run;
        }
        lastSignOfLife = phase == Timer.IDLE ? now : lastSignOfLife;
        polled = true;
        phase = active ? Timer.POLL : Timer.KEEP_ALIVE;
        phaseStart = now;
        run = 0;
    }

    void onStat(long now, long sincePoll) {
        answerTime = sincePoll >= 0 ? Math.min(answerTime, sincePoll) : answerTime;
        lastSignOfLife = now;
        if (phase == Timer.KEEP_ALIVE) {
            phase = Timer.IDLE;
            phaseStart = now;
        }
    }

    void publish(ConversationLog log, End end) {
        publish(log, end, Timer.CC, timerCc);
        publish(log, end, Timer.POLL, timerPoll);
        publish(log, end, Timer.KEEP_ALIVE, timerKeepAlive);
        publish(log, end, Timer.NO_RESPONSE, timerNoResponse);
        publish(log, end, Timer.IDLE, idlePauses > 1 || timerIdle > SURELY_IDLE ? timerIdle : 0);
        if (maxCc > 0) {
            log.detail("MaxCC of the " + end.word(), "at least " + maxCc);
        }
        if (longestRun > 1 && longestRuns >= RUNS_THAT_SHOW_MAX_PD) {
            log.detail("MaxPD of the " + end.word(), "at least " + longestRun);
        }
    }

    private void measure(long pause) {
        if (phase == Timer.IDLE) {
            timerIdle = Math.max(timerIdle, pause);
            idlePauses++;
        } else if (phase == Timer.KEEP_ALIVE) {
            timerKeepAlive = Math.max(timerKeepAlive, pause);
        } else if (run == 0 || run < longestRun) {
            // After a run as long as any before, MaxPD rather than the timer may have caused the POLL.
            timerPoll = Math.max(timerPoll, pause);
        }
    }

    private static void publish(ConversationLog log, End end, Timer timer, long nanos) {
        if (nanos > 0) {
            log.detail(timer + " of the " + end.word(), "about " + about(nanos));
        }
    }
}
