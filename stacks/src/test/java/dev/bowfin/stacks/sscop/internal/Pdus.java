package dev.bowfin.stacks.sscop.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Draft;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.packet.Composer;
import dev.bowfin.dissectors.sscop.internal.SscopFields;
import dev.bowfin.dissectors.sscop.internal.SscopProtocol;
import dev.bowfin.dissectors.testing.Dissect;

/** PDUs written as in scenarios: {@code STAT ps=1 r=2 mr=30 stat.s=2,4}. */
public final class Pdus {
    private static final Composer COMPOSER = new SscopProtocol().composer().orElseThrow();

    private Pdus() {}

    public static Bytes of(String line) {
        String[] words = line.strip().split(" +", -1);
        if (words[0].startsWith("hex:")) {
            return Bytes.hex(words[0].substring(4));
        }
        Draft draft = new Draft().add(SscopFields.TYPE, words[0]);
        for (int i = 1; i < words.length; i++) {
            String[] parts = words[i].split("=", 2);
            for (String value : parts[1].split(",", -1)) {
                draft.add(Catalog.standard().field("sscop." + parts[0]), value);
            }
        }
        return COMPOSER.compose(draft);
    }

    public static String summary(Bytes pdu) {
        return Dissect.message("sscop", pdu).summary();
    }
}
