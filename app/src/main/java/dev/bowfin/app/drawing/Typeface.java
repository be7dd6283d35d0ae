package dev.bowfin.app.drawing;

import java.awt.Shape;
import java.awt.geom.Path2D;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;
import org.apache.fontbox.ttf.CmapLookup;
import org.apache.fontbox.ttf.GlyphData;
import org.apache.fontbox.ttf.TTFParser;
import org.apache.fontbox.ttf.TrueTypeFont;
import org.apache.pdfbox.io.RandomAccessReadBuffer;

/**
 * Liberation Sans, which comes with PDFBox and has the widths of Arial and Helvetica. Every drawing is measured in it,
 * so a layout does not depend on the fonts of the machine.
 */
public final class Typeface {
    /** How far italic text leans, as a tangent. */
    public static final double SLANT = 0.2;

    /** The font's units in an em. */
    public static final int EM = 2048;

    private static final String RESOURCE = "/org/apache/pdfbox/resources/ttf/LiberationSans-Regular.ttf";
    private static final Typeface INSTANCE = new Typeface();

    private final TrueTypeFont font;
    private final CmapLookup glyphs;

    private Typeface() {
        try (InputStream in = open()) {
            font = new TTFParser().parse(new RandomAccessReadBuffer(in));
            glyphs = font.getUnicodeCmapLookup();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The font file. */
    public static InputStream open() {
        return Objects.requireNonNull(Typeface.class.getResourceAsStream(RESOURCE), RESOURCE);
    }

    public static boolean has(int character) {
        return INSTANCE.glyphs.getGlyphId(character) != 0;
    }

    /** In ems. A character that the font lacks is given room for any other font's. */
    public static double advance(int character) {
        try {
            return has(character)
                    ? (double) INSTANCE.font.getAdvanceWidth(INSTANCE.glyphs.getGlyphId(character)) / EM
                    : 1.25;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static double width(String text, double size) {
        return size * text.codePoints().mapToDouble(Typeface::advance).sum();
    }

    /** In the font's units, with y upwards. */
    public static synchronized Shape outline(int character) {
        try {
            GlyphData glyph = INSTANCE.font.getGlyph().getGlyph(INSTANCE.glyphs.getGlyphId(character));
            return glyph == null ? new Path2D.Float() : glyph.getPath();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
