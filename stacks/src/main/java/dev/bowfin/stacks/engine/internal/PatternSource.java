package dev.bowfin.stacks.engine.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.stacks.engine.Source;
import java.nio.charset.StandardCharsets;
import java.util.Locale;

/** Numbered lines of text. They repeat with a prime period, so that no block size hides a misplaced block. */
public record PatternSource(long length) implements Source {
    private static final int PERIOD = 65_521;
    private static final byte[] TEXT = text();

    @Override
    public void read(long position, Bytes into) {
        int done = 0;
        while (done < into.length()) {
            int from = (int) ((position + done) % PERIOD);
            int size = Math.min(into.length() - done, PERIOD - from);
            System.arraycopy(TEXT, from, into.array(), into.offset() + done, size);
            done += size;
        }
    }

    private static byte[] text() {
        StringBuilder text = new StringBuilder();
        while (text.length() < PERIOD) {
            text.append(String.format(Locale.ROOT, "%05d ", text.length()));
            text.append("A bowfin gulps air when the water is warm and still......\n");
        }
        return text.toString().getBytes(StandardCharsets.US_ASCII);
    }
}
