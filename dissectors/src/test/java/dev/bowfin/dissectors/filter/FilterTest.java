package dev.bowfin.dissectors.filter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.sun.management.ThreadMXBean;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldNode;
import dev.bowfin.dissectors.filter.internal.Completions;
import dev.bowfin.dissectors.filter.internal.FilterText;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.testing.Dissect;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.dissectors.trace.Trace;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@link TsharkFilterTest} cannot show: forms that Wireshark 4.0 lacks, mistakes, limits and the helpers. */
class FilterTest {
    /** A STAT with the list 2, 5, 9; N(PS) 1, N(MR) 100, N(R) 2. */
    private final Packet stat = Dissect.message("sscop", "00000002 00000005 00000009 00000001 00000064 0b000002");

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                " \t\u00a0",
                "SSCOP.Type == stat",
                "sscop.type in {SD, STAT} AND sscop.type != \"poll\"",
                "vals(sscop.type) matches \"^st\"",
                "100 == sscop.mr",
                "1 < sscop.r <= 2",
                "sscop.mr-1 == 99",
                "(sscop.r + 3) * 20 == sscop.mr",
                "sscop.r - sscop.mr == -98 and abs(sscop.r - sscop.mr) == 98",
                "-sscop.mr / 3 == -33 and -sscop.mr % 3 == -1",
                "min(sscop.r - 5, 0) < 0",
                "all sscop.stat.s in {2, 5..9}",
                "sscop.stat.s in {7 8 9}",
                "sscop[3] in {01, 02}",
                "sscop xor xtp",
                "sscop ^^ sscop ^^ sscop",
                "sscop or sscop xor sscop",
                "_ws.col.Protocol == “SSCOP”",
                "frame.time - frame.time == 0 and frame.time + 1.5 == \"1970-01-01 00:00:01.5 UTC\""
            })
    void matches(String text) {
        assertThat(compile(text).matcher()).accepts(stat);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "sscop.sq != 1",
                "sscop[24]",
                "sscop xor frame",
                "sscop#2",
                "sscop.mr + 0xffffffffffffffff >= 0",
                "all sscop.stat.s in {2, 5}",
                "1 < sscop.r < 2",
                "sscop.mr / (sscop.r - 2) >= 0",
                "sscop contains \"\""
            })
    void doesNotMatch(String text) {
        assertThat(compile(text).matcher()).rejects(stat);
    }

    @Test
    void theLayerOperatorTellsInnerFromOuterHeaders() {
        Packet twice = Dissect.frame(LinkType.ETHERNET, "020000000002 020000000001 8100 000a 8100 0014 ffff 00000000");
        assertThat(compile("vlan.id#1 == 10 and vlan.id#2 == 20 and vlan.id#-1 == 20 and count(vlan.id#[1-2]) == 2")
                        .matcher())
                .accepts(twice);
        assertThat(compile("vlan.id#1 == 20 or vlan#3").matcher()).rejects(twice);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            sscop.tpye == 1;             sscop.tpye;    Did you mean sscop.type?
            ttl > 1;                     ttl;           Did you mean ip.ttl?
            sscop.s == sscop.pss;        sscop.pss;     Did you mean sscop.ps?
            sscop.type == POLE;          POLE;          Did you mean POLL?
            sscop.s = 1;                 =;             Compare with ==
            ip.ttl == 256;               256;           Its largest value is 255
            ip.ttl == -1;                -1;            never negative
            ip.src == 192.0.2;           192.0.2;       like 192.0.2.1
            ip.src == eth.src;           eth.src;       a MAC address
            frame contians 01;           contians;      Did you mean contains?
            frame contains "a;           "a;            closing quote
            frame matches "\\d";         \\d;           raw string
            frame[4-2] == 01;            [4-2];         is empty
            lenn(frame) > 1;             lenn;          Did you mean len?
            sscop.s / 0 == 1;            sscop.s / 0;   divides by zero
            (sscop or xtp;               ``;            column 1
            sscop and;                   ``;            at the end of the filter
            """)
    void aMistakeIsPointedAt(String text, String pointedAt, String hint) {
        FilterProblem problem = catchThrowableOfType(FilterProblem.class, () -> compile(text));
        assertThat(text.substring(problem.start(), problem.end())).isEqualTo(pointedAt);
        assertThat(problem).hasMessageContaining(hint);
    }

    @Test
    void listsTheFieldsThatItNames() {
        assertThat(compile("xtp or st.op == Data or sscop.s + sscop.s > 1").fields())
                .extracting(Field::name)
                .containsExactly("xtp", "st.op", "sscop.s");
        assertThat(compile(" ")).isSameAs(Filter.ALL);
    }

    @Test
    void refusesWhatIsPastItsLimits() {
        assertThatThrownBy(() -> compile("xtp or ".repeat(10_000) + "xtp")).hasMessageContaining("65,536 characters");
        for (String deep :
                List.of("(".repeat(9000), "!".repeat(9000), "ip.ttl" + "+1".repeat(9000), "abs(".repeat(9000))) {
            assertThatThrownBy(() -> compile(deep)).hasMessageContaining("nested more than 64 deep");
        }
        assertThat(compile("xtp or ".repeat(9000) + "sscop").matcher()).accepts(stat);
        assertThatThrownBy(() -> compile("sscop.stat.s + ".repeat(30) + "1 == 0")
                        .matcher()
                        .test(stat))
                .hasMessageContaining("more than 65,536 results");
        Packet letters = Dissect.message("data", "61".repeat(60_000));
        for (String runaway : List.of("(.*a){20}b", "(a|b)*c", "(?:(?:(?:){9999}){9999}){9999}")) {
            assertThatThrownBy(() -> compile("data matches \"" + runaway + "\"")
                            .matcher()
                            .test(letters))
                    .hasMessageContaining("takes too long");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "^(a)(?-i)\\)\\1$",
                "^a[^](?=]a$",
                "(?<=\\Qa)\\E)(?<last>a)$",
                "^a[[x])]a",
                "^(?!a[?=(])(a|b)\\c)?"
            })
    void parenthesesInARegularExpressionKeepTheirMeaning(String expression) {
        assertThat(compile("data matches r\"" + expression + "\"").matcher())
                .accepts(Dissect.message("data", "612961"))
                .rejects(Dissect.message("data", "613f61"));
    }

    @Test
    void damagedFiltersAreRefusedOrRunAndCanBeCompleted() {
        Random random = new Random(3);
        List<String> pieces = List.of(
                "(|)|[|]|{|}|#|\"|'|\\|-|..|,|/|:|0| |r\"|len(|max(| in | not |[1:2]|frame.time|ipv6.src|xtp.cmd"
                        .split("\\|"));
        int refused = 0;
        for (int i = 0; i < 5000; i++) {
            StringBuilder text = new StringBuilder(Mixture.filter(random, 1));
            int at = random.nextInt(text.length());
            text.replace(at, at + random.nextInt(12), pieces.get(random.nextInt(pieces.size())));
            Completions.at(text.toString(), random.nextInt(text.length() + 1), Catalog.standard());
            try {
                compile(text.toString()).matcher().test(stat);
            } catch (FilterProblem problem) {
                assertThat(problem.end()).as(text.toString()).isBetween(problem.start(), text.length());
                refused++;
            }
        }
        assertThat(refused).isBetween(1, 4999);
    }

    @Test
    void allocatesNothingForAFrame() {
        Predicate<Packet> matcher = compile("sscop.mr & 4 and sscop.stat.s + 1 in {1, 6} and sscop[0:4] contains 02")
                .matcher();
        ThreadMXBean thread = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        assertThat(matcher).accepts(stat);
        long before = thread.getCurrentThreadAllocatedBytes();
        for (int i = 0; i < 20_000; i++) {
            matcher.test(stat);
        }
        assertThat(thread.getCurrentThreadAllocatedBytes() - before).isLessThan(20_000);
    }

    @Test
    void theFilterForAFieldMatchesItsFrame() {
        Packet packet = Dissection.of(Trace.of("mixture", Mixture.frames(40))).packet();
        for (int number = 1; number <= 40; number++) {
            for (FieldNode node : packet.read(number).tree().nodes()) {
                String text = FilterText.matching(node);
                assertThat(compile(text).matcher()).as(text).accepts(packet);
            }
        }
        assertThat(FilterText.matching(stat.tree().first("sscop.type").orElseThrow()))
                .isEqualTo("sscop.type == \"STAT\"");
        assertThat(FilterText.quoted("a\"\\\u001b")).isEqualTo("\"a\\\"\\\\\\u001b\"");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            sscop.ty|;                     sscop.type
            xtp and !sscop.t|pe == 1;      xtp and !sscop.type == 1
            stat.s|;                       sscop.stat.s
            sscop.type |;                  sscop.type ==
            frame cont|;                   frame contains
            sscop.type == us|;             sscop.type == "USTAT"
            sscop.type == "PO|";           sscop.type == "POLL"
            sscop.type not in {SD, po|};   sscop.type not in {SD, "POLL"}
            sscop.s == 1 |;                sscop.s == 1 and
            sscop.s == sscop.m|;           sscop.s == sscop.mr
            """)
    void theBestCompletionIsTheLikelyOne(String typed, String completed) {
        String text = typed.replace("|", "");
        Completions found = Completions.at(text, typed.indexOf('|'), Catalog.standard());
        assertThat(text.substring(0, found.start()) + found.choices().get(0).text() + text.substring(found.end()))
                .isEqualTo(completed);
    }

    private static Filter compile(String text) {
        return Filter.compile(text, Catalog.standard());
    }
}
