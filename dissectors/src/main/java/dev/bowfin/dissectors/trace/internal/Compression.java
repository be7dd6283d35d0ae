package dev.bowfin.dissectors.trace.internal;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdIOException;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import dev.bowfin.dissectors.Bytes;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.lz4.FramedLZ4CompressorInputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.MemoryLimitException;
import org.tukaani.xz.XZInputStream;

/** The ways in which a trace may be compressed. */
enum Compression {
    GZIP("gzip", "gunzip"),
    ZSTD("zstd", "unzstd"),
    LZ4("lz4", "unlz4"),
    XZ("xz", "unxz"),
    BZIP2("bzip2", "bunzip2");

    /** How many bytes {@link #of} needs. */
    static final int MAGIC = 4;

    private static final int BUFFER = 1 << 16;

    final String title;
    final String command;

    Compression(String title, String command) {
        this.title = title;
        this.command = command;
    }

    /** Null for data that is not compressed. */
    static @Nullable Compression of(byte[] head) {
        int magic = Bytes.of(Arrays.copyOf(head, MAGIC)).s32(0);
        if (magic >>> 8 == 0x1F8B08) {
            return GZIP;
        }
        if (magic >>> 8 == 0x425A68 && (magic & 0xFF) >= '1' && (magic & 0xFF) <= '9') {
            return BZIP2;
        }
        return switch (magic) {
            // pzstd starts with a skippable frame.
            case 0x28B52FFD, 0x502A4D18 -> ZSTD;
            case 0x04224D18 -> LZ4;
            case 0xFD377A58 -> XZ;
            default -> null;
        };
    }

    /** Reads all the members of a stream, one after another. */
    InputStream unpack(InputStream in) throws IOException {
        return this == GZIP ? new GZIPInputStream(in, BUFFER) : Libraries.unpack(this, in);
    }

    /** Whether unpacking failed because the data needs a larger window than is allowed. */
    boolean lacksRoom(Exception failure) {
        return this != GZIP && Libraries.lacksRoom(failure);
    }

    /** zstd-jni overlooks a cut in a frame that starts in the same read as the frame before it ends. */
    private static final class LastByteAlone extends PushbackInputStream {
        LastByteAlone(InputStream in) {
            super(in);
        }

        @Override
        public int read(byte[] into, int at, int length) throws IOException {
            int read = super.read(into, at, length);
            if (read > 1) {
                unread(into[at + --read]);
            }
            return read;
        }
    }

    /** A class apart, so that no library is loaded for a plain file. */
    private static final class Libraries {
        /** Twice what {@code xz -9} needs. */
        private static final int XZ_KIBIBYTES = 130 << 10;

        static boolean lacksRoom(Exception failure) {
            return failure instanceof MemoryLimitException
                    || (failure instanceof ZstdIOException zstd
                            && zstd.getErrorCode() == Zstd.errFrameParameterWindowTooLarge());
        }

        static InputStream unpack(Compression compression, InputStream in) throws IOException {
            return switch (compression) {
                case ZSTD -> new ZstdInputStreamNoFinalizer(new LastByteAlone(in));
                case LZ4 -> new FramedLZ4CompressorInputStream(in, true);
                case XZ -> new XZInputStream(in, XZ_KIBIBYTES);
                default -> new BZip2CompressorInputStream(in, true);
            };
        }
    }
}
