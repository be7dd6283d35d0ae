package dev.bowfin.app.fuzz;

import dev.bowfin.dissectors.internal.TextFiles;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.stacks.scenario.Case;
import dev.bowfin.stacks.scenario.Place;
import dev.bowfin.stacks.scenario.Scenario;
import dev.bowfin.stacks.scenario.internal.Campaign;
import dev.bowfin.stacks.scenario.internal.Highlight;
import dev.bowfin.stacks.scenario.internal.steps.Conditions;
import dev.bowfin.stacks.scenario.internal.steps.Monitor;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;

/** Scenarios: highlighted, parsed and run. A run is stopped early, since a sound one may be long. */
final class ScenarioTarget extends TextTarget {
    private static final int MAX_WORK = 500;

    @Override
    List<String> texts() {
        Path language = Path.of(System.getProperty("bowfin.root"))
                .resolve("stacks/src/test/resources/dev/bowfin/stacks/scenario/language.scenario");
        return Stream.concat(Stream.of(language), Samples.matching(".*\\.scenario").stream())
                .map(file -> TextFiles.read(file).replaceAll("(?m)^(#|title ).*\n", ""))
                .toList();
    }

    @Override
    void read(String text) {
        Highlight.of(text);
        for (Case each :
                Scenario.parse(withoutFiles(text)).cases().stream().limit(20).toList()) {
            try {
                new Campaign(Conditions.simulated(new Impatient()), false, 0).run(each);
            } catch (CancellationException expected) {
                return;
            }
        }
    }

    private static final class Impatient implements Monitor {
        private int work;

        @Override
        public void line(List<Place> places) {
            count();
        }

        @Override
        public void frame(Frame frame) {
            count();
        }

        private void count() {
            if (++work > MAX_WORK) {
                throw new CancellationException();
            }
        }
    }
}
