package dev.bowfin.app.ui.follow;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.analysis.Content;
import dev.bowfin.stacks.analysis.Content.Gap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.List;

/** Some of a payload as text or as a hex dump, with its gaps marked. Each character knows the byte that it shows. */
final class Page {
    /** The place of a character that is an offset or a space. */
    static final long LAYOUT = -1;

    /** The place of a character in the mark of a gap. */
    static final long GAP = -2;

    private static final int ROW = 16;
    private static final int TEXT_BYTES = 16_384;
    private static final int HEX_BYTES = 4096;

    private final StringBuilder text = new StringBuilder();
    private final LongList places = new LongArrayList();

    Page(Content content, long number, boolean hex) {
        long start = number * size(hex);
        Bytes bytes = content.read(start, size(hex));
        long end = start + bytes.length();
        List<Gap> gaps = content.gaps().stream()
                .filter(gap -> gap.at() >= start && (gap.at() < end || end == content.length()))
                .toList();
        int from = 0;
        for (Gap gap : gaps) {
            int to = (int) (gap.at() - start);
            addBytes(bytes.slice(from, to - from), start + from, hex);
            addGap(gap, content);
            from = to;
        }
        addBytes(bytes.slice(from, bytes.length() - from), start + from, hex);
    }

    /** The bytes on a full page. */
    static int size(boolean hex) {
        return hex ? HEX_BYTES : TEXT_BYTES;
    }

    String text() {
        return text.toString();
    }

    /** Where in the content a character's byte is; otherwise {@link #LAYOUT} or {@link #GAP}. */
    long place(int character) {
        return character >= 0 && character < places.size() ? places.getLong(character) : LAYOUT;
    }

    private void addBytes(Bytes bytes, long start, boolean hex) {
        for (int i = 0; !hex && i < bytes.length(); i++) {
            int c = bytes.u8(i);
            boolean lineEnd = c == '\r' && i + 1 < bytes.length() && bytes.u8(i + 1) == '\n';
            add(lineEnd ? "" : c == '\n' || c == '\t' ? String.valueOf((char) c) : shown(c), start + i);
        }
        for (int row = 0; hex && row < bytes.length(); row += ROW) {
            int count = Math.min(ROW, bytes.length() - row);
            add(Text.hexDigits(new StringBuilder(), start + row, start >>> 32 == 0 ? 8 : 12) + " ", LAYOUT);
            for (int i = 0; i < ROW; i++) {
                add(i == ROW / 2 ? "  " : " ", LAYOUT);
                add(
                        i < count ? Text.hexDigits(new StringBuilder(), bytes.u8(row + i), 2) : "  ",
                        i < count ? start + row + i : LAYOUT);
            }
            add("   ", LAYOUT);
            for (int i = 0; i < count; i++) {
                add(shown(bytes.u8(row + i)), start + row + i);
            }
            add("\n", LAYOUT);
        }
    }

    private void addGap(Gap gap, Content content) {
        String where = gap.at() == 0 ? "at the start" : gap.at() == content.length() ? "at the end" : "here";
        String what = gap.length() < 0
                ? "Bytes are"
                : Text.count(gap.length(), "byte") + (gap.length() == 1 ? " is" : " are");
        add(text.isEmpty() || text.charAt(text.length() - 1) == '\n' ? "" : "\n", LAYOUT);
        add("[" + what + " missing " + where + "]", GAP);
        add("\n", LAYOUT);
    }

    private void add(CharSequence characters, long place) {
        text.append(characters);
        while (places.size() < text.length()) {
            places.add(place);
        }
    }

    private static String shown(int c) {
        return c >= ' ' && c <= '~' ? String.valueOf((char) c) : ".";
    }
}
