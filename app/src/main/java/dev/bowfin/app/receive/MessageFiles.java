package dev.bowfin.app.receive;

import dev.bowfin.dissectors.internal.FileProblems;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.engine.internal.RangeSet;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/** Copies each message of one payload to a file of its own as it ends, with its tags in a file beside it. */
final class MessageFiles {
    private static final String KIND = "message";

    private final Store store;
    private final Shelf shelf;
    private final Store.Part part;
    private final RangeSet held;
    private Shelf.@Nullable Folder folder;
    private long start;

    MessageFiles(Store store, Shelf shelf, Store.Part part, RangeSet held) {
        this.store = store;
        this.shelf = shelf;
        this.part = part;
        this.held = held;
    }

    void end(long position) {
        try {
            if (held.containsAll(start, position)) {
                copy(position, "");
            } else {
                keep(position, "Parts of it did not come");
            }
        } catch (IOException e) {
            throw store.unwritten(e);
        }
    }

    /** Adds a line: the offset in the message, and the tag. */
    void tag(long position, long tag) {
        try {
            Files.writeString(
                    folder().coming(".tags"),
                    (position - start) + " " + Long.toUnsignedString(tag) + "\n",
                    StandardOpenOption.CREATE,
                    StandardOpenOption.APPEND);
        } catch (IOException e) {
            throw store.unwritten(e);
        }
    }

    /** The end of the payload ends its last message. One with no marks at all is a file already. */
    void finish(long length) {
        if (folder != null && length > start) {
            end(length);
        }
    }

    /** Gives sentences that start with a space. */
    String abandon(Loss loss) {
        if (folder == null) {
            return "";
        }
        String where = " Its messages are in " + Store.shown(folder.path);
        try {
            if (loss.sent() > start) {
                keep(loss.sent(), loss.cause());
            }
            return where + ".";
        } catch (IOException e) {
            return where + ", except the last: " + FileProblems.cause(e) + ".";
        }
    }

    /** Words to follow the payload's own place. */
    String whereabouts() {
        return folder == null
                ? ""
                : ", and its " + Text.count(folder.count(), KIND) + " in " + Store.shown(folder.path);
    }

    private void keep(long end, String cause) throws IOException {
        Loss loss = Loss.of(KIND, cause, held, start, end);
        store.record(copy(end, Shelf.INCOMPLETE), loss);
    }

    private Path copy(long end, String suffix) throws IOException {
        Path temporary = shelf.temporary();
        try {
            try (OutputStream out = Files.newOutputStream(temporary)) {
                part.copy(start, Math.min(end, held.end()), out);
            }
            start = Math.max(start, end);
            return Files.move(temporary, folder().next(suffix));
        } finally {
            Files.deleteIfExists(temporary);
        }
    }

    private Shelf.Folder folder() throws IOException {
        if (folder == null) {
            folder = shelf.newFolder("messages");
        }
        return folder;
    }
}
