package dev.bowfin.app.cli;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.util.concurrent.locks.LockSupport;

/** Standard output, which tells a reader that has gone from a disk that is full by what it is connected to. */
final class StandardOutput extends OutputStream {
    private static final long PAUSE = 1_000_000;

    private final WritableByteChannel channel;

    /** A write to a pipe or a socket has failed, which means that nobody reads it any more. */
    static final class ReaderGone extends IOException {
        private static final long serialVersionUID = 1L;

        ReaderGone(IOException cause) {
            super(cause.getMessage(), cause);
        }
    }

    StandardOutput(WritableByteChannel channel) {
        this.channel = channel;
    }

    static StandardOutput ofProcess() {
        return new StandardOutput(new FileOutputStream(FileDescriptor.out).getChannel());
    }

    @Override
    public void write(int b) throws IOException {
        write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        try {
            for (ByteBuffer rest = ByteBuffer.wrap(bytes, offset, length); rest.hasRemaining(); ) {
                // A pipe that another program has made non-blocking takes nothing while it is full.
                if (channel.write(rest) == 0) {
                    LockSupport.parkNanos(PAUSE);
                }
            }
        } catch (IOException e) {
            throw channel.isOpen() && !hasPosition() ? new ReaderGone(e) : e;
        }
    }

    /** Files and devices have one; pipes and sockets do not. */
    private boolean hasPosition() {
        try {
            return channel instanceof SeekableByteChannel file && file.position() >= 0;
        } catch (IOException none) {
            return false;
        }
    }
}
