package dev.bowfin.app.cli;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.TextFiles;
import dev.bowfin.stacks.live.internal.LinkSpec;
import dev.bowfin.stacks.scenario.Scenario;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@CommandLine.Command(description = "Runs a scenario file, and exits with 1 if a case fails or none passes.")
final class RunCommand extends CasesCommand {
    @Parameters(paramLabel = "SCENARIO", description = "The file, or - for standard input.")
    private Path file = Path.of("");

    @Option(names = "--link", paramLabel = "LINK", description = LINK_HELP + " Default: sim.")
    private List<String> links = new ArrayList<>();

    @Override
    public int run(Console console) {
        Path whole = file.toAbsolutePath().normalize();
        if (outputs().anyMatch(output -> output.toAbsolutePath().normalize().equals(whole))) {
            throw new Problem("The output would replace the scenario " + file, "Name another file");
        }
        Scenario scenario = file.toString().equals("-")
                ? Scenario.parse(TextFiles.read(console.in(), "standard input"), Path.of("stdin"))
                : Scenario.read(file);
        return run(
                console,
                file.toString(),
                scenario.cases(),
                links.stream().map(LinkSpec::parse).toList(),
                false);
    }
}
