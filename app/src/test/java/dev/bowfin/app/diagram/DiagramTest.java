package dev.bowfin.app.diagram;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.app.drawing.Ink;
import dev.bowfin.app.drawing.Surface;
import dev.bowfin.stacks.analysis.Analysis;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DiagramTest {
    @Test
    void rowsSayWhatTheAnalysisKnows() {
        Diagram diagram = Script.diagram(Script.TOUR);
        assertThat(diagram.title()).isEqualTo("Script dialogue 1 in script.pcap");
        assertThat(rows(diagram).stream().map(row -> row.describe(diagram.lifelines())))
                .containsExactly(
                        "Frame 1, client to server: OPEN window=8. client is now Outgoing Connection Pending",
                        "Frame 2, server to client: ACCEPT. server is now Ready",
                        "Frame 3, client to server: WRITE 1. In Transfer 1",
                        "Frame 4, client to server: DATA. In Transfer 1",
                        "Folded from frame 5: 8 data-phase messages in 7 ms",
                        "Frame 13, client to server: DATA. In Transfer 1",
                        "Frame 14, client to server: DATA 11 (lost). In Transfer 1",
                        "Frame 15, client to server: WRITE 2. Frames before it are not in the trace. In Transfer 2",
                        "Frame 16, server to client: NAK 11. In Transfer 1. Error: Against the rules: NAK 11 (Script 1)",
                        "Frame 17, client to server: DATA 11 (retransmits frame 14). In Transfer 1",
                        "Frame 18, server to client: DONE 2. In Transfer 2",
                        "Frame 19, client to server: POLL",
                        "Folded from frame 20: 6 idle messages in 5 ms",
                        "Frame 26, client to server: POLL",
                        "Frame 27, server to client: CLOSE. server is now Idle");
        assertThat(rows(diagram).get(14).pause()).isEqualTo("5 s later");
    }

    @Test
    void overlappingPartsTakeLanesOfTheirOwn() {
        Diagram diagram = Script.diagram(Script.TOUR);
        assertThat(rows(diagram).get(9).brackets())
                .containsExactly(
                        new Row.Bracket(0, "Transfer 1", false, true, true),
                        new Row.Bracket(1, "Transfer 2", false, false, false));
        assertThat(diagram.bracketFrames(9, 1)).containsExactly(15, 18);
        assertThat(diagram.bracketFrames(0, 0)).isEmpty();
    }

    @Test
    void howeverItIsFoldedEachFrameIsInOneRowAndNothingNotableIsHidden() {
        Random random = new Random(7);
        String[] notable = {"lost", "gap", "error", "again 1"};
        List<String> lines = IntStream.range(0, 2000)
                .mapToObj(i -> "1>2 M;data" + (random.nextInt(12) == 0 ? ";" + notable[random.nextInt(4)] : ""))
                .toList();
        Diagram diagram = Script.diagram(lines).folding(run -> run % 3 != 0);
        assertThat(diagram.rows()).isBetween(500, 1500);
        int next = 1;
        for (int row = 0; row < diagram.rows(); row++) {
            for (int frame : diagram.frames(row).toArray()) {
                assertThat(frame).isEqualTo(next++);
                assertThat(diagram.rowOf(frame)).isEqualTo(row);
                assertThat(!diagram.isFold(row) || lines.get(frame - 1).endsWith("data"))
                        .isTrue();
            }
        }
        assertThat(next).isEqualTo(2001);
        assertThat(diagram.folding(run -> false).rows()).isEqualTo(2000);
    }

    @Test
    void aStateChangeIsShownEvenIfTheFrameBeforeIsLeftOut() {
        Analysis analysis = Script.analyse("a", Script.lines("1>2 A;state 1", "1>2 B", "1>2 C;state 2"));
        assertThat(rows(Diagram.of(analysis, IntStream.of(2, 3))))
                .extracting(row -> row.states().size())
                .containsExactly(0, 1);
    }

    @Test
    void eachReceiverOfAMulticastHasALifelineAndTooManyShareTheLast() {
        Diagram group = Script.diagram(Script.lines("1>01005e000001 HELLO", "2>1 HERE", "3>1 HERE"));
        assertThat(group.renamed(Map.of("00:00:00:00:00:03", "Far\nend")).lifelines())
                .extracting(Lifeline::name)
                .containsExactly("client", "00:00:00:00:00:02", "Far\\nend", "01:00:5e:00:00:01 (group)");
        Diagram crowd = Script.diagram(
                IntStream.range(2, 30).mapToObj(host -> host + ">1 HERE").toList());
        assertThat(crowd.lifelines())
                .hasSize(12)
                .last()
                .extracting(Lifeline::name)
                .isEqualTo("Other ends");
        assertThat(rows(crowd).get(27).label()).isEqualTo("00:00:00:00:00:29 to 00:00:00:00:00:01: HERE");
    }

    @ParameterizedTest
    @ValueSource(ints = {300, 700, 2000})
    void noTextOverlapsOtherTextOrLeavesItsRow(int width) {
        List<String> lines = new ArrayList<>(Script.TOUR);
        lines.addAll(Script.lines(
                "3>1 " + "W".repeat(300) + ";error;state 1;part 3",
                "2>3 " + "long words ".repeat(30) + ";lost;gap;error;wait"));
        Diagram diagram = Script.diagram(lines).renamed(Map.of("00:00:00:00:00:01", "M".repeat(200)));
        Layout layout = Layout.within(diagram, width);
        Boxes heading = new Boxes();
        layout.drawHeading(heading, 0);
        heading.assertWithin(layout.width(), layout.headingHeight());
        for (Row row : rows(diagram)) {
            Boxes boxes = new Boxes();
            boxes.assertWithin(layout.width(), layout.drawRow(boxes, row, 0, true));
        }
    }

    private static List<Row> rows(Diagram diagram) {
        return IntStream.range(0, diagram.rows()).mapToObj(diagram.reader()).toList();
    }

    private static final class Boxes implements Surface {
        private final List<Rectangle2D> boxes = new ArrayList<>();

        @Override
        public void stroke(Pen pen, boolean closed, double... points) {}

        @Override
        public void fill(Ink ink, double... points) {}

        @Override
        public void text(Style style, double x, double baseline, String text) {
            var box = new Rectangle2D.Double(x, baseline - 0.8 * style.size(), style.width(text), style.size());
            assertThat(boxes).as(text).noneMatch(box::intersects);
            boxes.add(box);
        }

        void assertWithin(int width, int height) {
            assertThat(boxes).isNotEmpty().allMatch(new Rectangle2D.Double(0, 0, width, height)::contains);
        }
    }
}
