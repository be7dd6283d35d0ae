package dev.bowfin.app.ui.workspace;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How a file looks at one moment. Stamps differ if it has been written or replaced in between. */
record FileStamp(@Nullable Object key, long size, FileTime modified) {
    /** Empty unless it is a regular file. */
    static Optional<FileStamp> of(Path file) {
        try {
            return Optional.of(Files.readAttributes(file, BasicFileAttributes.class))
                    .filter(BasicFileAttributes::isRegularFile)
                    .map(seen -> new FileStamp(seen.fileKey(), seen.size(), seen.lastModifiedTime()));
        } catch (IOException absent) {
            return Optional.empty();
        }
    }
}
