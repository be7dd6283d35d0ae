package dev.bowfin.app.cli;

import dev.bowfin.dissectors.Problem;
import java.nio.file.Path;
import picocli.CommandLine.ITypeConverter;

/** Reads the name of an output that cannot go to standard output, so that {@code -} never makes a file of that name. */
final class OutputName implements ITypeConverter<Path> {
    @Override
    public Path convert(String name) {
        if (name.equals("-")) {
            throw new Problem("This output cannot go to standard output", "Give a name in place of -");
        }
        return Path.of(name);
    }
}
