package dev.bowfin.app.receive;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Path;

/** Real files on a disk that is full once some bytes have been written. The write that fills it is cut short. */
final class SmallDisk implements Store.Disk {
    static final String FULL = "o space left on device";

    private long room;
    private boolean refused;

    SmallDisk(long room) {
        this.room = room;
    }

    boolean refused() {
        return refused;
    }

    @Override
    public SeekableByteChannel open(Path file) throws IOException {
        SeekableByteChannel real = Store.open(file);
        return new SeekableByteChannel() {
            @Override
            public int write(ByteBuffer data) throws IOException {
                if (room == 0) {
                    refused = true;
                    throw new IOException("N" + FULL);
                }
                int written = real.write(data.slice().limit((int) Math.min(room, data.remaining())));
                data.position(data.position() + written);
                room -= written;
                return written;
            }

            @Override
            public int read(ByteBuffer into) throws IOException {
                return real.read(into);
            }

            @Override
            public long position() throws IOException {
                return real.position();
            }

            @Override
            public SeekableByteChannel position(long position) throws IOException {
                real.position(position);
                return this;
            }

            @Override
            public long size() throws IOException {
                return real.size();
            }

            @Override
            public SeekableByteChannel truncate(long size) throws IOException {
                real.truncate(size);
                return this;
            }

            @Override
            public boolean isOpen() {
                return real.isOpen();
            }

            @Override
            public void close() throws IOException {
                real.close();
            }
        };
    }
}
