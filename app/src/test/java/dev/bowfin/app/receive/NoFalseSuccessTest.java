package dev.bowfin.app.receive;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.bowfin.stacks.Stacks;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Whatever one end does, the other claims success only if the bytes are equal. {@code -Dbowfin.soak.runs=10000} makes
 * the long run, and {@code -Dbowfin.soak.first=SEED} starts at a seed.
 */
class NoFalseSuccessTest {
    private static final int RUNS = Integer.getInteger("bowfin.soak.runs", 100);
    private static final int FIRST = Integer.getInteger("bowfin.soak.first", 0);

    /** The sender's parameters and the send's arguments, taken in turn. */
    private static final Map<String, List<String>> VARIANTS = Map.of(
            "st", List.of("|", "|unlimited=yes"),
            "xtp", List.of("|", "|eom=yes", "go-back-n=yes|", "noerr=yes|", "res=yes|last=yes"),
            "lastport", List.of("|"),
            "sscop", List.of("|size=1000", "|"));

    /**
     * What the other end cannot detect, since an honest peer could have sent the same. Each key is a protocol, the wrong
     * outcome and its cause.
     */
    private static final Set<String> UNDETECTABLE = Set.of(
            // The stream is closed in good order after what its user, or the lie, says is all of it.
            "xtp an empty file: sender CLOSES_EARLY close",
            "xtp an empty file: sender CLOSES_EARLY close how=forced",
            "xtp an empty file: sender LIES FIRST xtp.cmd.options.wclose",
            // The first eight bytes of a packet are called a tag.
            "xtp other bytes: sender LIES DATA xtp.cmd.options.btag",
            "xtp other bytes outside the gaps: sender LIES DATA xtp.cmd.options.btag",
            // Sound data is put where the sender says. The file is incomplete, but its record cannot show which part.
            "xtp other bytes outside the gaps: sender LIES DATA xtp.seq",
            "st other bytes outside the gaps: sender LIES Data st.offset",
            "sscop other bytes outside the gaps: sender LIES SD sscop.s");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"st", "xtp", "lastport", "sscop"})
    void neverExitZeroOrAWholeFileUnlessTheBytesAreEqual(String protocol) throws IOException {
        List<String> variants = VARIANTS.getOrDefault(protocol, List.of());
        Map<String, Integer> counts = new TreeMap<>();
        Map<String, List<Integer>> faults = new TreeMap<>();
        for (int seed = FIRST; seed < FIRST + RUNS; seed++) {
            String[] variant = variants.get(seed % variants.size()).split("\\|", -1);
            Path file = Files.createDirectory(folder.resolve("run")).resolve("in");
            Ordeal ordeal = new Ordeal(Stacks.named(protocol), seed, variant[0], variant[1], file);
            String wrong;
            try {
                ordeal.run();
                wrong = judge(ordeal, file);
            } catch (RuntimeException e) {
                wrong = e + " at " + e.getStackTrace()[0];
            }
            String what =
                    wrong + ": " + (ordeal.bySender ? "sender " : "listener ") + ordeal.mishap + " " + ordeal.detail;
            if (wrong.isEmpty()) {
                counts.merge(
                        ordeal.senderSucceeded && ordeal.listenerSucceeded ? "whole" : "failure said", 1, Integer::sum);
            } else if (UNDETECTABLE.contains(protocol + " " + what)) {
                counts.merge(what, 1, Integer::sum);
            } else {
                faults.computeIfAbsent(what + " " + List.of(variant), any -> new ArrayList<>())
                        .add(seed);
            }
            try (Stream<Path> all = Files.walk(folder.resolve("run"))) {
                all.sorted(Comparator.reverseOrder())
                        .forEach(each -> each.toFile().delete());
            }
        }
        counts.forEach((what, count) -> System.out.println(protocol + " " + count + " " + what));
        faults.forEach((what, seeds) -> System.out.println(protocol + " FAULT " + what + ", seeds " + seeds));
        assertThat(faults).isEmpty();
        assertThat(counts).containsKeys("whole", "failure said");
    }

    /** What was claimed wrongly; empty if nothing. */
    private static String judge(Ordeal ordeal, Path file) throws IOException {
        Path incomplete = Path.of(file + ".incomplete");
        boolean whole = Files.exists(file);
        // An end that lies has only itself to blame for what it concludes.
        boolean senderHonest = ordeal.mishap != Ordeal.Mishap.LIES || !ordeal.bySender;
        boolean listenerHonest = ordeal.mishap != Ordeal.Mishap.LIES || ordeal.bySender;
        byte[] saved = whole ? Files.readAllBytes(file) : ordeal.data;
        if (!Arrays.equals(saved, ordeal.data) && (listenerHonest || ordeal.senderSucceeded)) {
            return saved.length == 0
                    ? "an empty file"
                    : Arrays.mismatch(saved, ordeal.data) == saved.length ? "a short file" : "other bytes";
        } else if (listenerHonest && ordeal.listenerSucceeded && !whole) {
            return "listener exits 0 with no file";
        } else if (senderHonest
                && ordeal.senderSucceeded
                && !whole
                && !(Files.exists(incomplete) && Arrays.equals(Files.readAllBytes(incomplete), ordeal.data))) {
            return "sender exits 0 with bytes missing";
        } else if (ordeal.disk.refused() && !ordeal.heard.lost.toString().contains(SmallDisk.FULL)) {
            return "the disk is not named";
        } else if (listenerHonest && Files.exists(incomplete) && !holdsWhatItsRecordSays(incomplete, ordeal.data)) {
            return "other bytes outside the gaps";
        }
        return "";
    }

    private static boolean holdsWhatItsRecordSays(Path incomplete, byte[] data) throws IOException {
        JsonNode record = new ObjectMapper().readTree(new File(incomplete + ".json"));
        byte[] kept = Files.readAllBytes(incomplete);
        byte[] expected = Arrays.copyOf(data, kept.length);
        long missing = 0;
        for (JsonNode gap : record.get("gaps")) {
            long start = gap.get(0).asLong();
            long end = start + gap.get(1).asLong();
            Arrays.fill(expected, (int) Math.min(start, kept.length), (int) Math.min(end, kept.length), (byte) 0);
            missing += end - start;
        }
        return Arrays.equals(kept, expected)
                && record.get("bytes").asLong() + missing == record.get("sent").asLong();
    }
}
