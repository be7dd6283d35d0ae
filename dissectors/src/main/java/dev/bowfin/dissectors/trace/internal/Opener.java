package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.FileProblems;
import dev.bowfin.dissectors.trace.TraceFile;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Finds out from its content what a file or stream is, and starts to index it. */
public final class Opener {
    /** The most bytes that a frame, or any other record of a file, may have. */
    public static final int MAX_RECORD = 16 << 20;

    private static final int SNOOP = 0x736E6F6F;

    private Opener() {}

    public static OpenFile open(Path file) {
        try {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
            if (!attributes.isRegularFile()) {
                return open(new FileInputStream(file.toFile()), file.toString());
            }
            Origin origin = new Origin(file, attributes, false);
            RandomAccessFile content = new RandomAccessFile(file.toFile(), "r");
            byte[] magic = new byte[Compression.MAGIC];
            try {
                content.read(magic);
            } catch (IOException e) {
                content.close();
                throw e;
            }
            if (Compression.of(magic) == null) {
                return start(origin, new Store(content), "");
            }
            content.close();
            return start(origin, Spool.of(new FileInputStream(file.toFile()), attributes.size()), "");
        } catch (IOException e) {
            throw FileProblems.reading(file, e);
        }
    }

    public static OpenFile open(InputStream in, String name) {
        return start(new Origin(name), Spool.of(in, -1), "");
    }

    /**
     * Opens an uncompressed file that a capture is still appending to. This waits for the file's header.
     *
     * @param finished asked from another thread; once it is true, the trace ends where the file does
     */
    public static TraceFile follow(Path file, BooleanSupplier finished) {
        try {
            Origin origin = new Origin(file, Files.readAttributes(file, BasicFileAttributes.class), true);
            return start(origin, new GrowingStore(new RandomAccessFile(file.toFile(), "r"), finished), "");
        } catch (IOException e) {
            throw FileProblems.reading(file, e);
        }
    }

    /** The trace takes over the store, which is closed if there is none. */
    private static OpenFile start(Origin origin, Store store, String convertedFrom) {
        boolean taken = false;
        try {
            Compression compression = store instanceof Spool spool ? spool.unpack() : null;
            String packing = compression == null ? "" : ", " + compression.title;
            Scanner scanner = new Scanner(store);
            FileFormat format = byMagic(scanner, convertedFrom.startsWith(ForeignFormats.NETMON));
            if (format == null) {
                Conversion log = convertedFrom.isEmpty() ? ForeignFormats.log(scanner) : null;
                if (log != null) {
                    Spool converted = Spool.of(log, -1);
                    taken = true;
                    return start(origin, converted, log.name() + packing);
                }
                String foreign = ForeignFormats.convertible(scanner);
                if (foreign != null && convertedFrom.isEmpty()) {
                    return start(origin, Spool.of(Editcap.convert(origin, store, foreign), -1), foreign + packing);
                }
                ForeignFormats.refuseKnown(scanner);
                if (!ErfFormat.recognises(scanner)) {
                    throw ForeignFormats.unknown();
                }
                format = new ErfFormat();
            }
            taken = true;
            return IndexedTrace.start(
                    origin, convertedFrom.isEmpty() ? format.name() + packing : convertedFrom, format, scanner);
        } catch (EOFException e) {
            throw new Problem("the file is cut short in its header", "Copy or capture it again", e).at(origin.shown());
        } catch (FileFormat.Damage e) {
            throw new Problem(
                            "the file's header is damaged: " + e.getMessage(),
                            "Get a fresh copy, transferred as binary",
                            e)
                    .at(origin.shown());
        } catch (IOException e) {
            throw FileProblems.reading(origin.shown(), e);
        } catch (Problem e) {
            throw convertedFrom.isEmpty() ? e.at(origin.shown()) : e;
        } finally {
            if (!taken) {
                store.close();
            }
        }
    }

    private static @Nullable FileFormat byMagic(Cursor in, boolean undirected) throws IOException {
        int at = in.load(0, 4);
        if (at < 0) {
            return null;
        }
        int magic = in.s32(at, true);
        if (magic == Pcapng.SECTION) {
            return new PcapngFormat(in, undirected);
        }
        if (PcapFormat.isMagic(magic) || PcapFormat.isMagic(Integer.reverseBytes(magic))) {
            return new PcapFormat(in);
        }
        return magic == SNOOP && in.s32(in.need(4, 4), true) == 'p' << 24 ? new SnoopFormat(in) : null;
    }
}
