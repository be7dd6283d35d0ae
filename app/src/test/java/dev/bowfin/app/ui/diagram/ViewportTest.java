package dev.bowfin.app.ui.diagram;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ViewportTest {
    private final Set<Integer> measured = new HashSet<>();

    /** Rows are 20 and 40 pixels high in turn. */
    private final Viewport viewport = new Viewport(
            1_000_000,
            row -> {
                measured.add(row);
                return row % 2 == 0 ? 20 : 40;
            },
            300);

    @Test
    void scrollsByPixelsAndStopsAtBothEnds() {
        viewport.scrollBy(90);
        assertThat(List.of(viewport.topRow(), viewport.topY(), viewport.rowAt(31)))
                .containsExactly(3, -10, 4);
        viewport.scrollBy(-500);
        assertThat(viewport.position()).isZero();
        viewport.moveTo(2e6);
        assertThat(List.of(viewport.topRow(), viewport.rowAt(299), viewport.rowAt(301)))
                .containsExactly(999_990, 999_999, -1);
    }

    @Test
    void aJumpMeasuresOnlyTheRowsAroundIt() {
        viewport.reveal(700_000);
        assertThat(viewport.rowAt(101)).isEqualTo(700_000);
        assertThat(measured).hasSizeLessThan(50);
    }
}
