package dev.bowfin.app.cli;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.FileProblems;
import dev.bowfin.dissectors.internal.TextFiles;
import dev.bowfin.stacks.live.internal.LinkSpec;
import dev.bowfin.stacks.scenario.Case;
import dev.bowfin.stacks.scenario.Scenario;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@CommandLine.Command(description = "Runs scenario files, and exits with 1 if a case fails or none passes.")
final class RunCommand extends CasesCommand {
    @Parameters(
            paramLabel = "SCENARIO",
            arity = "1..*",
            description = "A file, a folder for all the .scenario files in and below it, or - for standard input.")
    private List<Path> named = new ArrayList<>();

    @Option(names = "--link", paramLabel = "LINK", description = LINK_HELP + " Default: sim.")
    private List<String> links = new ArrayList<>();

    @Option(
            names = "--files",
            paramLabel = "DIR",
            description = "Lets file: and include read from this folder too, besides the scenario's own.")
    private List<Path> folders = new ArrayList<>();

    @Override
    public int run(Console console) {
        for (Path folder : folders) {
            if (!Files.isDirectory(folder)) {
                throw new Problem(folder + " is not a folder", "Name one after --files");
            }
        }
        List<Case> cases = new ArrayList<>();
        for (Path file :
                named.stream().flatMap(name -> files(name).stream()).distinct().toList()) {
            cases.addAll(read(console, file).cases());
        }
        return run(
                console,
                named.stream().map(Path::toString).collect(Collectors.joining(", ")),
                cases,
                links.stream().map(LinkSpec::parse).toList(),
                false);
    }

    private Scenario read(Console console, Path file) {
        Path whole = file.toAbsolutePath().normalize();
        if (outputs().anyMatch(output -> output.toAbsolutePath().normalize().equals(whole))) {
            throw new Problem("The output would replace the scenario " + file, "Name another file");
        }
        return file.toString().equals("-")
                ? Scenario.parse(TextFiles.read(console.in(), "standard input"), Path.of("stdin"), folders)
                : Scenario.parse(TextFiles.read(file), file, folders);
    }

    private static List<Path> files(Path name) {
        if (!Files.isDirectory(name)) {
            return List.of(name);
        }
        try (Stream<Path> all = Files.walk(name, FileVisitOption.FOLLOW_LINKS)) {
            List<Path> files = all.filter(
                            file -> String.valueOf(file.getFileName()).matches("(?i)[^.].*\\.scenario"))
                    .filter(Files::isRegularFile)
                    .sorted()
                    .toList();
            if (files.isEmpty()) {
                throw new Problem(name + " has no .scenario file", "Name a scenario, or a folder with some");
            }
            return files;
        } catch (IOException e) {
            throw FileProblems.reading(name, e);
        } catch (UncheckedIOException e) {
            throw FileProblems.reading(name, new IOException(e.getMessage(), e));
        }
    }
}
