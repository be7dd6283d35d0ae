package dev.bowfin.stacks.st.internal.observer;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.observe.Report;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.StFindings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Judges Keys and identifiers by the aliasing paper, and tabulates how fast each is used up. */
final class AliasingAudit {
    /** The table has rows for this many connections. All are judged. */
    static final int MOST_TABULATED = 1000;

    private static final long KEY_QUARANTINE = Duration.ofMinutes(10).toNanos();
    private static final int MOST_HOSTS = 32_768;
    private static final List<String> COLUMNS = List.of(
            "Conversation",
            "End",
            "Identifier",
            "Bits",
            "Values",
            "Per second",
            "Safe up to",
            "Time to wrap",
            "Verdict");

    private final Scene scene;
    private final long msl;
    private final Map<Address, IdSeries> keys = new LinkedHashMap<>();
    private final List<ObservedConnection> tabulated = new ArrayList<>();

    AliasingAudit(Scene scene, long msl) {
        this.scene = scene;
        this.msl = msl;
    }

    /** How many values a second an identifier can take without recurring within a segment's lifetime (paper, 5.1). */
    static double safeRate(int bits, long msl) {
        return Math.pow(2, bits) * 1e9 / msl;
    }

    void begin(ObservedConnection connection) {
        if (tabulated.size() < MOST_TABULATED) {
            tabulated.add(connection);
        }
    }

    /** Rules 10 and 12, for the Key in the set-up operation in hand. The index does not have this end yet. */
    void newKey(ObservedEnd end, ConnectionIndex index) {
        if (end.address.kind() == Address.Kind.NONE) {
            return;
        }

        ObservedEnd sharing = index.owner(end.address, end.port, end.key);
        if (sharing != null && sharing.connection.isOpen()) {
            scene.report(
                    StFindings.ALIAS_SHARED_KEY,
                    "Key " + Text.hex(end.key, 8) + " is already that of an open connection on Port " + end.port,
                    sharing.setUpFrame);
        }
        ObservedEnd before = index.usedToward(end);
        if (before != null && scene.time() - before.connection.lastTime < KEY_QUARANTINE) {
            String text = "Key " + Text.hex(end.key, 8) + " was in use toward the same host "
                    + Text.duration(scene.time() - before.connection.lastTime) + " ago";
            boolean mayBeCopy = before.port == end.port
                    && (end.role == End.INITIATOR || before.setUpFrame == 0 || before.peer().key == end.peer().key);
            end.keyReusedFrom = mayBeCopy ? before.setUpFrame : 0;
            scene.report(
                    mayBeCopy ? StFindings.ALIAS_KEY_REUSE.as(Severity.WARNING) : StFindings.ALIAS_KEY_REUSE,
                    mayBeCopy ? text + ", unless this is a delayed duplicate" : text,
                    before.setUpFrame);
            return;
        }
        if (keys.size() == MOST_HOSTS && !keys.containsKey(end.address)) {
            keys.remove(keys.keySet().iterator().next());
        }
        IdSeries series = keys.computeIfAbsent(end.address, host -> new IdSeries(IdSeries.Kind.KEY));
        end.share(series);
        checkOrder(series, end.key, StFindings.ALIAS_KEY_ORDER);
    }

    /** An end that goes on with a connection has shown that its Request_Connection was no delayed duplicate. */
    void confirmKeyReuse(ObservedEnd end) {
        scene.report(
                StFindings.ALIAS_KEY_REUSE,
                "This connection is used, although its Key " + Text.hex(end.key, 8)
                        + " served the same host less than 10 minutes before",
                end.keyReusedFrom,
                end.setUpFrame);
        end.keyReusedFrom = 0;
    }

    /** Rule 11, once both Ports are known. */
    void newTriplet(ObservedEnd end, @Nullable ObservedEnd before) {
        if (before != null
                && !before.connection.isOpen()
                && before.address.equals(end.address)
                && (scene.time() - before.connection.lastTime) / 2 < msl) {
            scene.report(
                    StFindings.ALIAS_TRIPLET,
                    "Port " + end.port + ", Key " + Text.hex(end.key, 8) + " and remote Port " + end.peer().port
                            + " recur " + Text.duration(scene.time() - before.connection.lastTime)
                            + " after their teardown",
                    before.setUpFrame);
        }
    }

    /** Rules 8 and 9, for an identifier that the operation in hand gives to a new sequence. */
    void newId(ObservedEnd end, IdSeries.Kind kind, long id, @Nullable ObservedSequence before, boolean excusable) {
        FindingType type = kind == IdSeries.Kind.I_ID || kind == IdSeries.Kind.R_ID
                ? StFindings.ALIAS_SEQUENCE_ID
                : StFindings.ALIAS_ACCESS_ID;
        if (before == null) {
            checkOrder(end.series(kind), id, excusable ? type.as(Severity.WARNING) : type);
            return;
        }
        long age = scene.time() - before.lastTime;
        end.series(kind).recur();
        scene.report(
                excusable || age >= msl ? type.as(Severity.WARNING) : type,
                kind + " " + id + " is used again " + Text.duration(age) + " after its last use"
                        + (age < msl ? ", so a delayed duplicate would be taken for the new sequence" : ""),
                before.firstFrame);
    }

    boolean withinLifetime(long time) {
        return scene.time() - time < msl;
    }

    /** Other bytes than an earlier Transfer's first show that the repeated request was no delayed duplicate. */
    void confirmIdReuse(ObservedEnd source, int earlierData) {
        Message data = scene.message;
        Message earlier = earlierData == 0 ? null : scene.earlier(earlierData);
        if (earlier != null
                && earlier.payloadLength() == data.payloadLength()
                && source.sentIntact(earlier)
                && source.sentIntact(data)
                && !earlier.payload().sameAs(data.payload())) {
            scene.report(
                    StFindings.ALIAS_SEQUENCE_ID,
                    "A second Transfer, with other bytes, has the I-id of one that a delayed duplicate can still come from",
                    earlierData);
        }
    }

    void settle(ObservedEnd end) {
        for (IdSeries series : end.allSeries()) {
            if (tooFast(series) && series.takeJudgement()) {
                scene.recorder.report(
                        series.highestFrame(),
                        StFindings.ALIAS_WRAP,
                        series.kind + " advances by " + number(series.rate()) + " a second and wraps in "
                                + time(series.secondsToWrap()) + ", within the segment lifetime of "
                                + Text.duration(msl),
                        series.firstFrame());
            }
        }
    }

    Report report() {
        List<Report.Row> rows = new ArrayList<>();
        for (ObservedConnection connection : tabulated) {
            for (End role : End.values()) {
                ObservedEnd end = connection.end(role);
                end.allSeries().forEach(series -> rows.add(row(end, series)));
            }
        }
        String scope = tabulated.size() == MOST_TABULATED ? ", first " + Text.count(MOST_TABULATED, "connection") : "";
        return new Report("ST aliasing audit (segment lifetime " + Text.duration(msl) + scope + ")", COLUMNS, rows);
    }

    private void checkOrder(IdSeries series, long value, FindingType type) {
        IdSeries.Order order = series.add(value, scene.frame(), scene.time());
        if (order != IdSeries.Order.RISES) {
            boolean hex = series.kind == IdSeries.Kind.KEY;
            String text = series.kind + " " + (hex ? Text.hex(value, 8) : value) + " does not rise above "
                    + (hex ? Text.hex(series.highest(), 8) : series.highest());
            boolean late = order == IdSeries.Order.LATE;
            scene.report(
                    late ? type.as(Severity.NOTE) : type,
                    late ? text + "; a retry or reordering would explain that" : text,
                    series.highestFrame());
        }
    }

    /** Two values give no rate worth judging, and STU_num is safe at any speed because it may not wrap. */
    private boolean tooFast(IdSeries series) {
        return series.kind != IdSeries.Kind.STU_NUMBER
                && series.count() > 2
                && !series.fell()
                && series.rate() > safeRate(series.kind.bits(), msl);
    }

    private Report.Row row(ObservedEnd end, IdSeries series) {
        boolean rated = series.rate() > 0;
        boolean perBlock = series.kind == IdSeries.Kind.STU_NUMBER;
        String verdict;
        if (perBlock) {
            verdict = series.fell() ? "does not rise" : "safe: restarts in each Block";
        } else if (series.fell()) {
            verdict = "does not rise";
        } else {
            verdict = tooFast(series) ? "wraps too soon" : rated ? "safe" : "too few to tell";
        }
        return new Report.Row(
                List.of(
                        String.valueOf(end.connection.log.id()),
                        end.role.word(),
                        series.kind.toString(),
                        String.valueOf(series.kind.bits()),
                        number((double) series.count()),
                        rated ? number(series.rate()) : "",
                        perBlock ? "any rate" : number(safeRate(series.kind.bits(), msl)),
                        rated ? time(series.secondsToWrap()) : "",
                        verdict),
                Stream.of(series.firstFrame(), series.highestFrame())
                        .filter(frame -> frame != 0)
                        .distinct()
                        .toList());
    }

    private static String number(double value) {
        return String.format(Locale.ROOT, value >= 100 || value == Math.rint(value) ? "%,.0f" : "%.3g", value);
    }

    private static String time(double seconds) {
        if (seconds < Duration.ofHours(1).toSeconds()) {
            return Text.duration((long) (seconds * 1e9));
        }
        double days = seconds / Duration.ofDays(1).toSeconds();
        return days < 2
                ? number(days * 24) + " hours"
                : days < 730 ? number(days) + " days" : number(days / 365.25) + " years";
    }
}
