package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.trace.CaptureInterface;
import dev.bowfin.dissectors.trace.Frame;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.BooleanSupplier;

/** Turns frames into the bytes of one file format, little-endian, and buffers them. */
public abstract class Encoder {
    /** What libpcap and Wireshark take for "no limit". */
    static final int SNAP_LENGTH = 262_144;

    final ByteBuffer buffer = ByteBuffer.allocate(1 << 17).order(ByteOrder.LITTLE_ENDIAN);
    private final OutputStream out;

    Encoder(OutputStream out) {
        this.out = out;
    }

    /** @param microseconds asked once, when the header is written, whether no time will be finer */
    public static Encoder pcap(OutputStream out, BooleanSupplier microseconds) {
        return new PcapEncoder(out, microseconds);
    }

    public static Encoder pcapng(OutputStream out) {
        return new PcapngEncoder(out);
    }

    /** Does nothing in a format that has no place for comments. */
    public void comment(String text) {}

    /** Will keep what else the file that the frames come from says, in a format that has a place for it. */
    public void like(OpenFile original) {}

    public abstract void declare(int id, CaptureInterface description) throws IOException;

    public abstract void write(Frame frame) throws IOException;

    /** Records an interface's counts so far, in a format that has a place for them. */
    public void statistics(int id, long start, long time, long received, long dropped) throws IOException {}

    /** Writes what follows the last frame. */
    void writeEnd() throws IOException {}

    /** Passes on all that has been written. When it is the last time, the file is made valid even if it is empty. */
    public final void flush(boolean last) throws IOException {
        writeHeader(last);
        if (last) {
            writeEnd();
        }
        drain();
        out.flush();
    }

    /** Writes the file's header if that has not been done, and enough is known or it cannot wait. */
    abstract void writeHeader(boolean last) throws IOException;

    /** The buffer, with room for this many bytes. */
    final ByteBuffer room(int size) throws IOException {
        if (buffer.remaining() < size) {
            drain();
        }
        return buffer;
    }

    final void put(Bytes bytes) throws IOException {
        if (room(bytes.length()).remaining() < bytes.length()) {
            out.write(bytes.array(), bytes.offset(), bytes.length());
        } else {
            buffer.put(bytes.array(), bytes.offset(), bytes.length());
        }
    }

    private void drain() throws IOException {
        int length = buffer.position();
        buffer.clear();
        out.write(buffer.array(), 0, length);
    }
}
