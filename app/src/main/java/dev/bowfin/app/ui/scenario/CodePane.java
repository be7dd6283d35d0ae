package dev.bowfin.app.ui.scenario;

import dev.bowfin.app.ui.widget.Widgets;
import dev.bowfin.stacks.scenario.internal.Highlight;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javafx.beans.property.ReadOnlyIntegerWrapper;
import javafx.scene.Node;
import javafx.scene.control.ContentDisplay;
import javafx.scene.control.Label;
import javafx.scene.input.KeyCode;
import javafx.scene.input.KeyEvent;
import javafx.scene.layout.Region;
import javafx.scene.layout.StackPane;
import org.fxmisc.flowless.VirtualizedScrollPane;
import org.fxmisc.richtext.CodeArea;
import org.fxmisc.richtext.model.StyleSpans;
import org.fxmisc.richtext.model.StyleSpansBuilder;
import org.fxmisc.richtext.model.TwoDimensional.Bias;

/** The text with its line numbers and colours, and the mark of the line that a remark is about. */
final class CodePane {
    static final String ID = "scenario-text";

    private static final String INDENT = "  ";

    private final CodeArea area =
            Widgets.named(Widgets.styled(new CodeArea(), "mono", "scenario-text"), "Scenario text");
    private final ReadOnlyIntegerWrapper markedLine = new ReadOnlyIntegerWrapper();
    private Remark marked = Remark.NONE;
    private boolean loading;

    /** @param edited is given the whole text after each edit */
    CodePane(Consumer<String> edited) {
        area.setId(ID);
        area.setAccessibleHelp("Tab indents. Escape leaves the text.");
        area.setParagraphGraphicFactory(this::gutter);
        area.addEventFilter(KeyEvent.KEY_PRESSED, this::key);
        area.multiPlainChanges().subscribe(changes -> {
            if (!loading) {
                unmark();
                changes.forEach(change -> colour(lineAt(change.getPosition()), lineAt(change.getInsertionEnd())));
                edited.accept(area.getText());
            }
        });
    }

    Region node() {
        return new VirtualizedScrollPane<>(area);
    }

    CodeArea area() {
        return area;
    }

    void load(String text) {
        unmark();
        loading = true;
        area.replaceText(text);
        loading = false;
        colour(0, lines() - 1);
        area.getUndoManager().forgetHistory();
        area.moveTo(0);
        area.showParagraphAtTop(0);
    }

    void mark(Remark remark) {
        unmark();
        if (remark.line() > 0 && remark.line() <= lines()) {
            int index = remark.line() - 1;
            marked = remark;
            markedLine.set(remark.line());
            area.setParagraphStyle(index, List.of("line-" + remark.kind().style()));
            colour(index, index);
        }
    }

    /** Brings a line, from 1, into sight with a few of its neighbours. */
    void reveal(int line) {
        int index = Math.min(line, lines()) - 1;
        if (area.allParToVisibleParIndex(Math.max(0, index - 1)).isEmpty()
                || area.allParToVisibleParIndex(Math.min(lines() - 1, index + 1))
                        .isEmpty()) {
            area.showParagraphAtTop(Math.max(0, index - 3));
        }
    }

    void moveTo(int line) {
        int index = Math.min(line, lines()) - 1;
        area.moveTo(index, marked.line() == line ? Math.min(marked.start(), area.getParagraphLength(index)) : 0);
        area.showParagraphAtTop(Math.max(0, index - 3));
    }

    /** An edit may have moved or split the marked line, and new lines take the style of the old. */
    private void unmark() {
        if (marked.line() == 0) {
            return;
        }
        marked = Remark.NONE;
        markedLine.set(0);
        for (int index = 0; index < lines(); index++) {
            if (!area.getParagraph(index).getParagraphStyle().isEmpty()) {
                area.setParagraphStyle(index, List.of());
                colour(index, index);
            }
        }
    }

    private void colour(int first, int last) {
        int from = area.getAbsolutePosition(first, 0);
        String text = area.getText(first, 0, last, area.getParagraphLength(last));
        if (text.isEmpty()) {
            return;
        }
        StyleSpansBuilder<Collection<String>> builder = new StyleSpansBuilder<>();
        int done = 0;
        for (Highlight each : Highlight.of(text)) {
            builder.add(List.of(), each.start() - done);
            builder.add(List.of(each.style().name().toLowerCase(Locale.ROOT) + "-word"), each.end() - each.start());
            done = each.end();
        }
        StyleSpans<Collection<String>> spans =
                builder.add(List.of(), text.length() - done).create();
        boolean wrong = marked.kind() == Remark.Kind.MISTAKE && first == last && marked.line() == first + 1;
        area.setStyleSpans(from, wrong ? underlined(spans, text) : spans);
    }

    private StyleSpans<Collection<String>> underlined(StyleSpans<Collection<String>> spans, String line) {
        boolean whole = marked.start() >= Math.min(marked.end(), line.length());
        int start = whole ? line.length() - line.stripLeading().length() : marked.start();
        int end = whole ? line.length() : Math.min(marked.end(), line.length());
        StyleSpans<Collection<String>> wavy = new StyleSpansBuilder<Collection<String>>()
                .add(List.of(), start)
                .add(List.of("wrong-word"), end - start)
                .add(List.of(), line.length() - end)
                .create();
        return spans.overlay(
                wavy,
                (under, over) -> Stream.concat(under.stream(), over.stream()).toList());
    }

    private Node gutter(int index) {
        Label number = Widgets.styled(new Label(), "line-number");
        number.setText(String.format(Locale.ROOT, "%4d", index + 1));
        number.setContentDisplay(ContentDisplay.RIGHT);
        StackPane sign = Widgets.styled(new StackPane(), "sign");
        number.graphicProperty()
                .bind(markedLine.map(line -> line.intValue() == index + 1
                        ? Widgets.styled(new StackPane(RemarkStrip.icon(marked.kind())), "sign")
                        : sign));
        return number;
    }

    private void key(KeyEvent event) {
        boolean plain = !event.isShiftDown() && !event.isShortcutDown() && !event.isAltDown();
        if (!plain || !area.isEditable()) {
            return;
        }
        if (event.getCode() == KeyCode.TAB) {
            area.insertText(area.getSelection().getStart(), INDENT);
        } else if (event.getCode() == KeyCode.ENTER) {
            String before = area.getText(area.getCurrentParagraph()).substring(0, area.getCaretColumn());
            area.replaceSelection("\n"
                    + before.substring(
                            0, before.length() - before.stripLeading().length()));
        } else {
            return;
        }
        area.requestFollowCaret();
        event.consume();
    }

    private int lineAt(int position) {
        return area.offsetToPosition(Math.min(position, area.getLength()), Bias.Forward)
                .getMajor();
    }

    private int lines() {
        return area.getParagraphs().size();
    }
}
