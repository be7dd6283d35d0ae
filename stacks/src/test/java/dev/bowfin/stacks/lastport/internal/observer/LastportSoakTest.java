package dev.bowfin.stacks.lastport.internal.observer;

import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.lastport.internal.LastportVariables;
import dev.bowfin.stacks.observe.Variable;
import dev.bowfin.stacks.testing.Picture;
import dev.bowfin.stacks.testing.Plant;
import dev.bowfin.stacks.testing.SoakRun;
import dev.bowfin.stacks.testing.SoakTests;
import java.util.List;

class LastportSoakTest extends SoakTests {
    private final PlantedFaults faults = new PlantedFaults();

    @Override
    protected Stack stack() {
        return Stacks.named("lastport");
    }

    @Override
    protected List<Sent> play(SoakRun run) {
        if (run.plant() == null) {
            return new Stories(run).play();
        }
        faults.play(run);
        return List.of();
    }

    @Override
    protected List<Plant> plants() {
        return faults.all;
    }

    @Override
    protected boolean agrees(Variable variable, long value, Picture picture) {
        if (variable.equals(LastportVariables.OPEN)) {
            return true; // It counts what the trace has not shown, which no engine knows.
        }
        String name = variable.title();
        if (variable.equals(LastportVariables.STATE) || variable.equals(LastportVariables.CIRCUIT)) {
            // What is Halted has been freed, so it is in no picture.
            String label = variable.initiator().labels().name(value);
            for (Picture.Value each : picture.values()) {
                if (each.name().equals("State")
                        && each.value().equals(label)
                        && each.section().startsWith(name)) {
                    return true;
                }
            }
            return label.equals("Halted");
        }
        return picture.shows(name, Long.toString(value))
                || (variable.equals(LastportVariables.MESSAGE_RATE)
                        && value == 0
                        && picture.values().stream()
                                .noneMatch(each -> each.name().equals(name)));
    }
}
