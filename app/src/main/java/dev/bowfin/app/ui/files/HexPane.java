package dev.bowfin.app.ui.files;

import atlantafx.base.theme.Styles;
import dev.bowfin.app.ui.widget.Widgets;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.dissectors.trace.HexImport;
import dev.bowfin.dissectors.trace.Trace;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javafx.scene.Node;
import javafx.scene.control.ComboBox;
import javafx.scene.control.Label;
import javafx.scene.input.KeyCode;
import javafx.scene.input.KeyEvent;
import javafx.scene.layout.VBox;
import org.fxmisc.flowless.VirtualizedScrollPane;
import org.fxmisc.richtext.StyleClassedTextArea;
import org.fxmisc.richtext.model.StyleSpansBuilder;

/** Pasted text, with the characters that would be imported highlighted, or else the line that stands in the way. */
final class HexPane {
    /** More than this takes seconds to lay out. */
    static final int LONGEST_PREVIEWED = 200_000;

    private static final Duration PAUSE_IN_TYPING = Duration.ofMillis(120);
    private static final Pattern LINE = Pattern.compile("Line (\\d+):");

    private final StyleClassedTextArea area = new StyleClassedTextArea(false);
    private final Label outcome = Widgets.paragraph("", Styles.TEXT_MUTED, "hex-outcome");
    private final ComboBox<Protocol> protocol;

    HexPane(String text, ComboBox<Protocol> protocol) {
        this.protocol = protocol;
        Widgets.named(Widgets.styled(area, "mono", "bytes", "pasted"), "Hex");
        area.setUseInitialStyleForInsertion(true);
        area.setPrefSize(720, 280);
        area.replaceText(text);
        area.getUndoManager().forgetHistory();
        area.moveTo(0);
        area.addEventFilter(KeyEvent.KEY_PRESSED, event -> {
            if (event.getCode() == KeyCode.TAB) {
                event.consume();
                protocol.requestFocus();
            }
        });
        area.plainTextChanges().successionEnds(PAUSE_IN_TYPING).subscribe(change -> preview());
        protocol.valueProperty().addListener(changed -> preview());
        outcome.setPrefWidth(720);
        outcome.setStyle("-fx-min-height: 3em; -fx-alignment: top-left;");
        preview();
    }

    Node node() {
        return new VBox(6, Widgets.growing(new VirtualizedScrollPane<>(area)), outcome);
    }

    String text() {
        return area.getText();
    }

    private void preview() {
        area.clearStyle(0, area.getLength());
        if (area.getLength() > LONGEST_PREVIEWED) {
            outcome.setText("The text is too long to highlight. It can still be dissected.");
            return;
        }
        try {
            outcome.setText(
                    text().isBlank()
                            ? ""
                            : show(HexImport.of(text(), protocol.getValue().name())));
        } catch (Problem problem) {
            outcome.setText(problem.getMessage());
            Matcher line = LINE.matcher(problem.getMessage());
            if (line.lookingAt()) {
                int index = Integer.parseInt(line.group(1)) - 1;
                area.setStyle(index, List.of("refused"));
                area.showParagraphInViewport(index);
            }
        }
    }

    /** Neighbouring messages differ in colour. Returns a line that sums them up. */
    private String show(HexImport read) {
        StyleSpansBuilder<Collection<String>> styles = new StyleSpansBuilder<>();
        int end = 0;
        for (HexImport.Taken taken : read.taken()) {
            styles.add(List.of(), taken.start() - end);
            styles.add(List.of("taken", taken.frame() % 2 == 1 ? "odd" : "even"), taken.end() - taken.start());
            end = taken.end();
        }
        area.setStyleSpans(0, styles.create());
        int count = read.frames().size();
        Packet packet = Dissection.of(Trace.of("hex", read.frames())).packet();
        int malformed = 0;
        for (int number = 1; number <= count; number++) {
            malformed += packet.read(number).malformed() == null ? 0 : 1;
        }
        return Text.count(count, "message")
                + (malformed == 0 ? "" : ", " + malformed + " malformed")
                + (count == 1 ? ": " : ". The first: ")
                + packet.read(1).summary();
    }
}
