package dev.bowfin.stacks.live.internal.capture;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;

/** Names the files of a capture that moves from one to the next, and removes the oldest of those that it made. */
final class Ring {
    private final Path pattern;
    private final int kept;
    private final Deque<Path> files = new ArrayDeque<>();
    private int count;

    /** @param kept how many files to keep; 0 keeps all */
    Ring(Path pattern, int kept) {
        this.pattern = pattern;
        this.kept = kept;
    }

    /** A name as Wireshark makes them: {@code out_00001_20260131120000.pcapng}. */
    Path next() {
        if (kept > 0 && files.size() == kept) {
            try {
                Files.deleteIfExists(files.element());
            } catch (IOException ignored) {
                // Windows keeps a file that is being read; the capture matters more than its removal.
            }
            files.remove();
        }
        String stamp = String.format(Locale.ROOT, "_%05d_", ++count)
                + DateTimeFormatter.ofPattern("yyyyMMddHHmmss", Locale.ROOT)
                        .format(LocalDateTime.now(ZoneId.systemDefault()));
        String name = String.valueOf(pattern.getFileName())
                .replaceFirst("(?s)(.+?)((?:\\.[^.]+)?(?:\\.gz)?)$", "$1" + stamp + "$2");
        Path file = pattern.resolveSibling(name);
        if (kept > 0) {
            files.add(file);
        }
        return file;
    }
}
