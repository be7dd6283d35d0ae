package dev.bowfin.app.ui.files;

import dev.bowfin.app.ui.shell.Shell;
import dev.bowfin.app.ui.widget.Widgets;
import dev.bowfin.app.ui.workspace.Document;
import dev.bowfin.app.ui.workspace.Messages;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.trace.CaptureInterface;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.FrameReader;
import dev.bowfin.dissectors.trace.TraceFile;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Locale;
import java.util.function.BiConsumer;
import javafx.scene.control.TextArea;

/** The dialog that says what the open trace is. */
final class TraceProperties {
    private TraceProperties() {}

    static void show(Shell shell) {
        shell.workspace().session().ifPresent(session -> {
            TextArea text = Widgets.named(
                    Widgets.styled(new TextArea(describe(session.document())), "mono"), "Trace properties");
            text.setEditable(false);
            text.setWrapText(true);
            text.setPrefSize(680, 260);
            shell.form("Trace Properties").wide(text).show();
        });
    }

    static String describe(Document document) {
        StringBuilder out = new StringBuilder();
        BiConsumer<String, Object> line = (name, value) -> out.append(String.format(Locale.ROOT, "%-13s", name))
                .append(value)
                .append('\n');
        line.accept("Name", document.path().map(Path::toString).orElse(document.name()));
        int count = document.count();
        line.accept("Frames", Messages.number(count) + (document.complete() ? "" : " so far"));
        if (document.dropped() > 0) {
            line.accept("Dropped", Messages.number(document.dropped()));
        }
        FrameReader frames = document.reader();
        long first = count == 0 ? Frame.NO_TIME : frames.read(1).time();
        long last = count == 0 ? Frame.NO_TIME : frames.read(count).time();
        if (first != Frame.NO_TIME && last != Frame.NO_TIME) {
            line.accept("First frame", Instant.ofEpochSecond(0, first));
            line.accept("Last frame", Instant.ofEpochSecond(0, last));
            line.accept("Elapsed", Text.seconds(new StringBuilder(), last - first, 6) + " s");
        }
        if (document.source() instanceof TraceFile file) {
            line.accept("Format", file.format());
            int id = 0;
            for (CaptureInterface each : file.interfaces()) {
                String name = Text.printable((each.name() + " " + each.description()).strip());
                String limit = each.snapLength() == 0
                        ? ""
                        : ", up to " + Messages.number(each.snapLength()) + " bytes a frame";
                line.accept(
                        "Interface " + id++,
                        (name.isEmpty() ? "" : name + ", ") + "link type " + each.linkType() + limit);
                if (!each.filter().isEmpty()) {
                    line.accept("  Filter", Text.printable(each.filter()));
                }
            }
            file.comments().forEach(comment -> line.accept("Comment", comment));
        }
        return out.toString();
    }
}
