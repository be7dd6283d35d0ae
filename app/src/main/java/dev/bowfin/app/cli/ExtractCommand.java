package dev.bowfin.app.cli;

import dev.bowfin.app.export.Extraction;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.analysis.Analysis;
import dev.bowfin.stacks.analysis.Analysis.Depth;
import dev.bowfin.stacks.analysis.Conversation;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@CommandLine.Command(description = "Writes each reassembled payload to a file, with manifest.json.")
final class ExtractCommand implements Command {
    @Option(
            names = "-o",
            required = true,
            paramLabel = "DIR",
            converter = OutputName.class,
            description = "The folder; it is made if need be.")
    private Path folder = Path.of("");

    @Option(names = "--conversation", paramLabel = "ID", description = "Takes only this conversation.")
    private @Nullable Integer only;

    @Option(names = "--max-files", paramLabel = "N", description = "Refuses to write more files than this (100,000).")
    private int maxFiles = Extraction.MAX_FILES;

    @Mixin
    private TraceOptions input = new TraceOptions();

    /** The conversation that {@code --conversation} names. */
    static Conversation conversation(Analysis analysis, int id) {
        return analysis.conversation(id)
                .orElseThrow(() -> new Problem(
                        "There is no conversation " + id + "; the trace has "
                                + analysis.conversations().size(),
                        "\"bowfin conversations\" lists them"));
    }

    @Override
    public int run(Console console) {
        return input.analyse(console, Depth.PAYLOADS, analysis -> {
            Extraction extraction = new Extraction(
                    only == null ? analysis.conversations() : List.of(conversation(analysis, only)), maxFiles);
            Progress progress = Progress.show(console, () -> "Extracting: " + Text.count(extraction.files(), "file"));
            try (progress) {
                extraction.writeTo(folder, done -> {});
            }
            console.println(Text.printable(extraction.summary(folder)));
            if (extraction.total() == 0 && !analysis.stacks().isEmpty()) {
                console.tell("No data is moved here. \"bowfin conversations\" shows what there is.");
            }
            return DONE;
        });
    }
}
