package dev.bowfin.dissectors.filter;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Draft;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.packet.Composer;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.dissectors.trace.Frame;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Frames whose fields take few values, and filters that are likely to tell them apart. */
final class Mixture {
    private static final long START = 1_000_000_000_000_000_000L;
    private static final List<String> VARIED = List.of(
            "xtp.key",
            "xtp.seq",
            "xtp.sync",
            "xtp.sort",
            "xtp.cmd.options.sreq",
            "xtp.cntl.rseq",
            "xtp.cntl.alloc",
            "sscop.s",
            "sscop.ps",
            "sscop.mr",
            "sscop.r",
            "sscop.sq",
            "sscop.stat.s");
    private static final List<String> WORDS = List.of(
            "xtp.sync", "xtp.dlen", "sscop.s", "sscop.ps", "sscop.mr", "sscop.r", "sscop.stat.s", "sscop.stat.s");
    private static final List<String> LONGS = List.of("xtp.key", "xtp.seq", "xtp.cntl.rseq", "xtp.cntl.alloc");
    private static final List<String> SIGNS =
            List.of("==", "!=", "===", "!==", "<", "<=", ">", ">=", "eq", "ne", "gt", "le");

    private Mixture() {}

    static List<Frame> frames(int count) {
        Random random = new Random(1);
        List<Frame> frames = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            Carrier carrier =
                    pick(random, List.of(Carrier.IPV4, Carrier.IPV4, Carrier.IPV6, Carrier.SUNATM, Carrier.SUNATM));
            boolean atm = carrier == Carrier.SUNATM;
            Protocol protocol = Catalog.standard().protocol(atm ? "sscop" : "xtp");
            String kind = pick(
                    random, atm ? List.of("STAT", "STAT", "POLL", "END", "BGN") : List.of("DATA", "CNTL", "FIRST"));
            frames.add(carrier.wrap(
                            protocol,
                            carrier.address(1 + random.nextInt(5)),
                            carrier.address(1 + random.nextInt(5)),
                            message(protocol.composer().orElseThrow(), kind, random),
                            START + i * 250_000_000L)
                    .interfaceId(atm ? 1 : 0));
        }
        return frames;
    }

    static String filter(Random random, int depth) {
        return switch (depth == 0 ? 0 : random.nextInt(6)) {
            case 0 -> test(random);
            case 1 -> pick(random, List.of("not ", "!")) + filter(random, depth - 1);
            case 2 -> "(" + filter(random, depth - 1) + ")";
            default ->
                filter(random, depth - 1)
                        + pick(random, List.of(" and ", " && ", " or ", " || ", " or "))
                        + filter(random, depth - 1);
        };
    }

    private static String test(Random random) {
        List<String> alike = random.nextInt(3) == 0 ? LONGS : WORDS;
        String field = pick(random, alike);
        String sign = " " + pick(random, SIGNS) + " ";
        String quantifier = pick(random, List.of("", "", "any ", "all "));
        int small = random.nextInt(8);
        return switch (random.nextInt(10)) {
            case 0 -> field;
            case 1 -> quantifier + field + sign + pick(random, alike);
            // With "all", tshark 4.0 wants every value in the same member of the set.
            case 2 -> field + " in {" + random.nextInt(8) + ", " + small + ".." + (small + 2) + "}";
            case 3 -> field + " not in {" + small + ", 3}";
            case 4 -> field + " & " + (1 + small) + (random.nextBoolean() ? "" : sign + random.nextInt(4));
            // Narrow fields only: what tshark 4.0 gives beyond 64 bits follows no rule.
            case 5 ->
                pick(random, WORDS)
                        + pick(random, List.of(" + ", " - ", " * ", " / ", " % "))
                        + (1 + small)
                        + sign
                        + random.nextInt(9);
            case 6 -> quantifier + "ip.addr" + sign + "192.0.2." + small + pick(random, List.of("", "/31", "/30"));
            case 7 -> quantifier + "eth.addr[5]" + sign + "0" + small;
            default -> quantifier + field + sign + small;
        };
    }

    private static Bytes message(Composer composer, String kind, Random random) {
        Composer.Template template = composer.templates().stream()
                .filter(each -> each.name().equals(kind))
                .findFirst()
                .orElseThrow();
        Draft draft = template.identity().copy();
        for (Field field : template.fields()) {
            if (field.name().equals("sscop.source")) {
                draft.add(field, random.nextBoolean() ? "User" : "SSCOP");
            } else if (field.name().equals("xtp.data")) {
                draft.add(field, Bytes.utf8("a bowfin gulps".substring(0, random.nextInt(14))));
            }
            int times = !VARIED.contains(field.name()) ? 0 : field.name().endsWith("stat.s") ? random.nextInt(5) : 1;
            for (int i = 0; i < times; i++) {
                int value = random.nextInt(field.type() == FieldType.BOOLEAN ? 2 : 8);
                draft.add(field, field.bits() == 64 && random.nextInt(4) == 0 ? ~value : value);
            }
        }
        return composer.compose(draft);
    }

    private static <T> T pick(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
