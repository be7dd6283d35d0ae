package dev.bowfin.app.diagram.export;

import dev.bowfin.app.diagram.Diagram;
import dev.bowfin.app.diagram.Row;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.AtomicFile;
import dev.bowfin.dissectors.internal.FileProblems;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.Stacks;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.Collectors;

/** A diagram that has been split into the files of a format. The same diagram always gives the same bytes. */
public final class Export {
    private final Exporter exporter;

    /**
     * @param progress is told each row as it is read, in each of up to two passes; it may throw to stop the export
     * @throws Problem if the diagram is empty, or needs too many pages
     */
    public Export(Diagram diagram, DiagramFormat format, IntConsumer progress) {
        if (diagram.rows() == 0) {
            throw new Problem(
                    "There is nothing to draw: no chosen frame holds a message of "
                            + Stacks.all().stream()
                                    .map(stack -> stack.protocol().label())
                                    .collect(Collectors.joining(", ")),
                    "Widen the filter, or use Decode As if the protocol is not recognised");
        }
        IntFunction<Row> reader = diagram.reader();
        IntFunction<Row> rows = row -> {
            progress.accept(row);
            return reader.apply(row);
        };
        exporter = switch (format) {
            case SVG -> new SvgExporter(diagram, rows);
            case PNG -> new PngExporter(diagram, rows);
            case PDF -> new PdfExporter(diagram, rows);
            case PLANTUML -> new PlantUmlExporter(diagram, rows).paged();
            case MERMAID -> new MermaidExporter(diagram, rows).paged();
            case TEXT -> new TextExporter(diagram, rows);
        };
    }

    public int files() {
        return exporter.files();
    }

    /** Writes one file, counted from 0, and leaves the stream open. */
    public void write(int file, OutputStream out) throws IOException {
        exporter.write(file, out);
    }

    public byte[] bytes(int file) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try {
            write(file, out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return out.toByteArray();
    }

    /** Writes {@code name.svg} and, if there is more, {@code name-page2.svg} and so on. Returns those files. */
    public List<Path> save(Path first) {
        List<Path> written = new ArrayList<>();
        for (int file = 0; file < files(); file++) {
            Path path = file == 0 ? first : page(first, file + 1);
            try (AtomicFile atomic = AtomicFile.create(path)) {
                OutputStream out = new BufferedOutputStream(atomic.stream(), 1 << 16);
                write(file, out);
                out.flush();
                atomic.commit();
            } catch (IOException e) {
                throw FileProblems.writing(path.toString(), e);
            }
            written.add(path);
        }
        return written;
    }

    /** What to tell the user about files that were saved. */
    public static String summary(Diagram diagram, List<Path> files) {
        String more = files.size() == 1
                ? ""
                : " and " + Text.count(files.size() - 1, "further page") + ", up to "
                        + files.get(files.size() - 1).getFileName();
        return "Drew " + Text.count(diagram.messages(), "message") + " in " + files.get(0) + more;
    }

    private Path page(Path first, int number) {
        String name = String.valueOf(first.getFileName());
        int dot = name.contains(".") ? name.lastIndexOf('.') : name.length();
        String digits = Integer.toString(number);
        String padding = "0".repeat(Integer.toString(files()).length() - digits.length());
        return first.resolveSibling(name.substring(0, dot) + "-page" + padding + digits + name.substring(dot));
    }
}
