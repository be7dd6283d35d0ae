package dev.bowfin.app.diagram.export;

import dev.bowfin.app.diagram.Diagram;
import dev.bowfin.app.diagram.Layout;
import dev.bowfin.app.diagram.Row;
import dev.bowfin.app.drawing.Ink;
import dev.bowfin.app.drawing.Surface;
import dev.bowfin.app.drawing.Typeface;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.function.IntFunction;
import org.apache.fontbox.ttf.TTFParser;
import org.apache.fontbox.ttf.TrueTypeFont;
import org.apache.pdfbox.io.RandomAccessReadBuffer;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDPage;
import org.apache.pdfbox.pdmodel.PDPageContentStream;
import org.apache.pdfbox.pdmodel.common.PDRectangle;
import org.apache.pdfbox.pdmodel.font.PDFont;
import org.apache.pdfbox.pdmodel.font.PDType0Font;
import org.apache.pdfbox.util.Matrix;

/** One PDF of A4 pages. A wide diagram turns them sideways, and then enlarges them rather than be too small to read. */
final class PdfExporter implements Exporter {
    private static final float MARGIN = 36;
    private static final float NATURAL_SCALE = 0.75f;
    private static final float SMALLEST_SCALE = 0.55f;

    private final Sheets sheets;
    private final PDRectangle paper;
    private final float scale;

    PdfExporter(Diagram diagram, IntFunction<Row> rows) {
        Layout layout = Layout.natural(diagram);
        float needed = layout.width() * SMALLEST_SCALE + 2 * MARGIN;
        PDRectangle a4 = PDRectangle.A4;
        float sideways = Math.max(a4.getHeight(), needed);
        paper = needed <= a4.getWidth() ? a4 : new PDRectangle(sideways, sideways * a4.getWidth() / a4.getHeight());
        scale = Math.min(NATURAL_SCALE, (paper.getWidth() - 2 * MARGIN) / layout.width());
        sheets = new Sheets(diagram, layout, rows, (int) ((paper.getHeight() - 2 * MARGIN) / scale));
    }

    @Override
    public int files() {
        return 1;
    }

    @Override
    public void write(int file, OutputStream out) throws IOException {
        try (PDDocument document = new PDDocument();
                InputStream in = Typeface.open();
                TrueTypeFont typeface = new TTFParser().parse(new RandomAccessReadBuffer(in))) {
            // Looking for ligatures would take most of the time, and the layout was measured without them.
            typeface.setEnableGsub(false);
            PDFont font = PDType0Font.load(document, typeface, true);
            for (int number = 0; number < sheets.count(); number++) {
                PDPage page = new PDPage(paper);
                document.addPage(page);
                try (PDPageContentStream content = new PDPageContentStream(document, page)) {
                    float left = (paper.getWidth() - scale * sheets.width()) / 2;
                    content.transform(new Matrix(scale, 0, 0, -scale, left, paper.getHeight() - MARGIN));
                    sheets.draw(number, new Content(content, font));
                }
            }
            document.getDocumentInformation().setTitle(sheets.title(0).replaceFirst(", page 1 of \\d+$", ""));
            document.getDocumentInformation().setCreator("Bowfin");
            // Otherwise PDFBox makes the identifier from the clock.
            document.setDocumentId((long) sheets.count());
            document.save(out);
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    private record Content(PDPageContentStream out, PDFont font) implements Surface {
        @Override
        public void stroke(Pen pen, boolean closed, double... points) {
            try {
                int rgb = pen.ink().light();
                out.setStrokingColor(channel(rgb, 16), channel(rgb, 8), channel(rgb, 0));
                out.setLineWidth((float) pen.width());
                out.setLineDashPattern(pen.dashed() ? new float[] {DASH} : new float[0], 0);
                path(points);
                if (closed) {
                    out.closePath();
                }
                out.stroke();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        @Override
        public void fill(Ink ink, double... points) {
            try {
                use(ink);
                path(points);
                out.fill();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        @Override
        public void text(Style style, double x, double baseline, String text) {
            StringBuilder shown = new StringBuilder();
            text.codePoints().forEach(character -> shown.appendCodePoint(Typeface.has(character) ? character : '?'));
            try {
                use(style.ink());
                out.beginText();
                out.setFont(font, (float) style.size());
                out.setTextMatrix(
                        new Matrix(1, 0, style.italic() ? (float) Typeface.SLANT : 0, -1, (float) x, (float) baseline));
                out.showText(shown.toString());
                out.endText();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        private void use(Ink ink) throws IOException {
            out.setNonStrokingColor(channel(ink.light(), 16), channel(ink.light(), 8), channel(ink.light(), 0));
        }

        private void path(double[] points) throws IOException {
            out.moveTo((float) points[0], (float) points[1]);
            for (int i = 2; i < points.length; i += 2) {
                out.lineTo((float) points[i], (float) points[i + 1]);
            }
        }

        private static float channel(int rgb, int shift) {
            return (rgb >> shift & 0xFF) / 255f;
        }
    }
}
