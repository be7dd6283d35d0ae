package dev.bowfin.app.cli;

import dev.bowfin.app.cli.print.FieldsLayout;
import dev.bowfin.app.cli.print.FieldsPrinter;
import dev.bowfin.app.cli.print.FramePrinter;
import dev.bowfin.app.cli.print.JsonPrinter;
import dev.bowfin.app.cli.print.TextPrinter;
import dev.bowfin.app.cli.print.TimeColumn;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.filter.Filter;
import dev.bowfin.dissectors.internal.FileWriters;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.trace.FrameReader;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.dissectors.trace.TraceWriter;
import dev.bowfin.dissectors.trace.internal.OpenFile;
import dev.bowfin.stacks.analysis.Analysis;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@CommandLine.Command(description = "Prints frames, or writes them to a file. The options are tshark's.")
final class ReadCommand implements PlainArguments.Target {
    private enum Output {
        TEXT,
        FIELDS,
        JSON
    }

    @Option(
            names = {"-Y", "--display-filter"},
            paramLabel = "FILTER",
            description = "Takes only the frames that match.")
    private String filterText = "";

    @Option(names = "-V", description = "Prints each frame's field tree, with its analysis.")
    private boolean tree;

    @Option(names = "-x", description = "Prints each frame's bytes.")
    private boolean hex;

    @Option(names = "-c", paramLabel = "N", description = "Reads only the first N frames.")
    private int limit = Integer.MAX_VALUE;

    @Option(names = "-q", description = "Prints no frames.")
    private boolean quiet;

    @SuppressWarnings("unused") // they ask for what Bowfin always does
    @Option(
            names = {"-n", "-l", "-2"},
            description = "Accepted and ignored: names are never resolved, a pipe's frames are printed as they come,"
                    + " and analysis sees the whole trace.")
    private boolean[] ignored = {};

    @Option(
            names = "-t",
            paramLabel = "r|a|ad|d|e|u|ud",
            description = "Times: since the first frame, of day, with the date, since the previous frame, since 1970,"
                    + " or in UTC.")
    private String times = "r";

    @Option(names = "-T", paramLabel = "text|fields|json", description = "The form of the output.")
    private @Nullable Output output;

    @Option(names = "-e", paramLabel = "FIELD", description = "A field to print, with -T fields or json.")
    private List<String> fieldNames = new ArrayList<>();

    @Option(
            names = "-E",
            paramLabel = "NAME=VALUE",
            description = "For -T fields: header=y, separator=, quote=d|s|n, occurrence=f|l|a, aggregator=, or bom=y.")
    private List<String> layout = new ArrayList<>();

    @Option(names = "-w", paramLabel = "OUT", description = "Writes the frames to a file, or - for standard output.")
    private @Nullable Path target;

    @Option(names = "-F", paramLabel = "FORMAT", description = "pcapng, pcap or nsecpcap; by default its name decides.")
    private TraceWriter.@Nullable Format format;

    @Option(names = "-P", description = "Prints summary lines even with -w.")
    private boolean summaries;

    @Mixin
    private TraceOptions.WithPreferences input = new TraceOptions.WithPreferences();

    @Override
    public TraceOptions input() {
        return input;
    }

    @Override
    public boolean flag(String name) {
        switch (name) {
            case "-V" -> tree = true;
            case "-x" -> hex = true;
            case "-n" -> {}
            default -> {
                return false;
            }
        }
        return true;
    }

    @Override
    public boolean option(String name, String value) {
        if (name.equals("-Y")) {
            filterText = value;
        } else if (name.equals("-e")) {
            fieldNames.add(value);
        } else if (name.equals("-E")) {
            layout.add(value);
        } else if (name.equals("-T") && (value.equals("fields") || value.equals("json"))) {
            output = value.equals("json") ? Output.JSON : Output.FIELDS;
        } else {
            return false;
        }
        return true;
    }

    @Override
    public int run(Console console) {
        checkOptions(console);
        Filter filter = filterText.isBlank() ? Filter.ALL : DecodeOptions.filter(filterText);
        List<Field> fields = fieldNames.stream().map(ReadCommand::field).toList();
        FieldsLayout fieldsLayout = FieldsLayout.parse(layout);
        TimeColumn.Style timeStyle = TimeColumn.Style.named(times);
        boolean trees = printing() && fields.isEmpty() && (tree || output == Output.JSON);
        boolean analysed = trees || Analysis.isNeededFor(filter.fields()) || Analysis.isNeededFor(fields);
        return input.dissect(console, limit, dissection -> {
            Supplier<FramePrinter> printers = () -> printer(fields, fieldsLayout, new TimeColumn(timeStyle));
            if (!analysed) {
                return scan(console, dissection, filter, printers);
            }
            try (Analysis analysis = input.run(console, dissection, Analysis.Depth.EVERYTHING)) {
                int status = scan(console, analysis.dissection(), filter, printers);
                TraceOptions.reportFault(analysis);
                return status;
            }
        });
    }

    /** The catalog of analysis takes longer to load, and most runs do without it. */
    private static Field field(String name) {
        return Catalog.standard()
                .findField(name)
                .orElseGet(() -> Analysis.catalog().field(name));
    }

    private void checkOptions(Console console) {
        if (limit < 1) {
            throw new Problem("-c " + limit + " would read nothing", "Give a number from 1 up");
        }
        if (output == Output.FIELDS && fieldNames.isEmpty()) {
            throw new Problem("-T fields has no fields to print", "Name each with -e");
        }
        if (!fieldNames.isEmpty() && output != Output.FIELDS && output != Output.JSON) {
            throw new Problem("-e has no effect on text output", "Add -T fields or -T json");
        }
        if (writesToOutput() && (printing() || console.isTerminal(1))) {
            throw new Problem(
                    "-w - would put a trace among text on standard output",
                    "Name a file, or pipe the trace to a program and print nothing");
        }
    }

    private boolean writesToOutput() {
        return target != null && target.toString().equals("-");
    }

    private boolean printing() {
        return !quiet && (target == null || summaries || tree || hex || output != null);
    }

    private FramePrinter printer(List<Field> fields, FieldsLayout fieldsLayout, TimeColumn time) {
        if (!printing()) {
            return (packet, out) -> {};
        }
        return switch (Objects.requireNonNullElse(output, Output.TEXT)) {
            case TEXT -> new TextPrinter(time, summaries || !(tree || hex), tree, hex);
            case FIELDS -> new FieldsPrinter(fields, fieldNames, fieldsLayout);
            case JSON -> new JsonPrinter(fields);
        };
    }

    /** Choosing frames in place is what the user asked for; losing those that could not be read is not. */
    private static void refuseToLose(Trace trace, Path target) {
        if (TraceStart.behind(trace) instanceof OpenFile file
                && file.paths().stream().anyMatch(path -> FileWriters.isSameFile(path, target))) {
            FileWriters.refuseAny(target);
            Optional<Problem> loss = file.lossIfReplaced(target).or(trace::damage);
            if (loss.isPresent()) {
                throw new Problem(loss.get().reason(), "It has been left as it is; give -w another name");
            }
        }
    }

    private int scan(Console console, Dissection dissection, Filter filter, Supplier<FramePrinter> printers) {
        Scan scan = new Scan(console, dissection, filter, printers);
        if (target == null) {
            scan.run(null);
            return DONE;
        }
        TraceWriter.Format chosen = Objects.requireNonNullElse(format, TraceWriter.Format.of(target));
        try (TraceWriter writer = writesToOutput()
                ? TraceWriter.to(console.out(), "standard output", chosen)
                : TraceWriter.create(target, chosen)) {
            writer.like(TraceStart.behind(dissection.trace()));
            FrameReader frames = dissection.trace().reader();
            scan.run(matches -> {
                matches.forEach(number -> writer.write(frames.read(number)));
                writer.flush();
            });
            refuseToLose(dissection.trace(), target);
            writer.commit();
        }
        return DONE;
    }
}
