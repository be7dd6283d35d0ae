package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.trace.CaptureInterface;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** pcapng with one section and nanosecond clocks. */
final class PcapngEncoder extends Encoder {
    private static final int MAX_OPTION = 0xFFFF;

    private final List<String> comments = new ArrayList<>();

    /** The file's number for each pair of interface and link type. */
    private final Map<Long, Integer> numbers = new HashMap<>();

    private final ByteArrayOutputStream options = new ByteArrayOutputStream();
    private long lastKey = -1;
    private int lastNumber;
    private int firstSnapLength;
    private boolean started;

    PcapngEncoder(OutputStream out) {
        super(out);
    }

    @Override
    public void comment(String text) {
        if (started) {
            throw new IllegalStateException("File comments come before interfaces and frames");
        }
        comments.add(text);
    }

    @Override
    public void declare(int id, CaptureInterface description) throws IOException {
        writeHeader(false);
        if (numbers.putIfAbsent(key(id, description.linkType()), numbers.size()) != null) {
            return;
        }
        if (numbers.size() == 1) {
            firstSnapLength = description.snapLength();
        }
        if (!description.name().isEmpty()) {
            option(Pcapng.IF_NAME, description.name());
        }
        if (!description.description().isEmpty()) {
            option(Pcapng.IF_DESCRIPTION, description.description());
        }
        option(Pcapng.IF_TSRESOL, new byte[] {9});
        int length = open(Pcapng.INTERFACE, 8, 0);
        buffer.putInt(description.linkType())
                .putInt(description.snapLength() == 0 ? SNAP_LENGTH : description.snapLength());
        close(length);
    }

    @Override
    public void write(Frame frame) throws IOException {
        int number = numberOf(frame);
        Bytes bytes = frame.bytes();
        int flags = frame.direction().ordinal() | (frame.fcsLength() & 0xF) << Pcapng.FCS_SHIFT;
        for (int i = 0; i < frame.comments().size(); i++) {
            option(Pcapng.OPT_COMMENT, frame.comments().get(i));
        }
        if (frame.dropCount() != 0) {
            option(Pcapng.EPB_DROPCOUNT, frame.dropCount());
        }
        int padding = Pcapng.padded(bytes.length()) - bytes.length();
        int length;
        if (frame.time() == Frame.NO_TIME
                && number == 0
                && flags == 0
                && options.size() == 0
                && fitsSimpleBlock(frame)) {
            length = open(Pcapng.SIMPLE_PACKET, 4, bytes.length() + padding);
        } else {
            if (flags != 0) {
                optionHeader(Pcapng.EPB_FLAGS, 4);
                optionWord(flags);
            }
            long time = Math.max(0, frame.time());
            length = open(Pcapng.ENHANCED_PACKET, 20, bytes.length() + padding);
            buffer.putInt(number).putInt((int) (time >>> 32)).putInt((int) time).putInt(bytes.length());
        }
        buffer.putInt(frame.wireLength());
        put(bytes);
        for (int i = 0; i < padding; i++) {
            room(1).put((byte) 0);
        }
        close(length);
    }

    @Override
    public void statistics(int id, long time, long received, long dropped) throws IOException {
        for (Map.Entry<Long, Integer> known : numbers.entrySet()) {
            if (known.getKey() >> 16 == id) {
                option(Pcapng.ISB_IFRECV, received);
                option(Pcapng.ISB_IFDROP, dropped);
                int length = open(Pcapng.STATISTICS, 12, 0);
                buffer.putInt(known.getValue()).putInt((int) (time >>> 32)).putInt((int) time);
                close(length);
                return;
            }
        }
    }

    @Override
    void writeHeader(boolean last) throws IOException {
        if (!started) {
            started = true;
            for (String comment : comments) {
                option(Pcapng.OPT_COMMENT, comment);
            }
            option(Pcapng.SHB_USERAPPL, "Bowfin");
            int length = open(Pcapng.SECTION, 16, 0);
            buffer.putInt(Pcapng.BYTE_ORDER)
                    .putShort((short) 1)
                    .putShort((short) 0)
                    .putLong(-1);
            close(length);
        }
        // libpcap refuses a file that has no interface.
        if (last && numbers.isEmpty()) {
            declare(0, CaptureInterface.of("", LinkType.ETHERNET));
        }
    }

    /** The only block without a time leaves the captured length to be worked out from the snap length. */
    private boolean fitsSimpleBlock(Frame frame) {
        return frame.bytes().length()
                == Math.min(frame.wireLength(), firstSnapLength == 0 ? SNAP_LENGTH : firstSnapLength);
    }

    private int numberOf(Frame frame) throws IOException {
        long key = key(frame.interfaceId(), frame.linkType());
        if (key != lastKey) {
            if (!numbers.containsKey(key)) {
                declare(frame.interfaceId(), CaptureInterface.of("", frame.linkType()));
            }
            lastNumber = Objects.requireNonNull(numbers.get(key));
            lastKey = key;
        }
        return lastNumber;
    }

    /** Starts a block whose options have been gathered, leaves room for its fixed part, and returns its length. */
    private int open(int type, int fixed, int data) throws IOException {
        if (options.size() > 0) {
            optionHeader(Pcapng.OPT_END, 0);
        }
        int length = 12 + fixed + data + options.size();
        room(8 + fixed).putInt(type).putInt(length);
        return length;
    }

    private void close(int length) throws IOException {
        if (options.size() > 0) {
            put(Bytes.of(options.toByteArray()));
            options.reset();
        }
        room(4).putInt(length);
    }

    private void option(int code, String text) {
        byte[] value = text.getBytes(StandardCharsets.UTF_8);
        if (value.length > MAX_OPTION) {
            options.reset();
            throw new Problem(
                    "A comment or name has " + value.length + " bytes, and pcapng holds 65,535", "Shorten it");
        }
        option(code, value);
    }

    private void option(int code, long count) {
        option(code, Bytes.zeros(8).putLe(0, 8, count).array());
    }

    private void option(int code, byte[] value) {
        optionHeader(code, value.length);
        options.writeBytes(Arrays.copyOf(value, Pcapng.padded(value.length)));
    }

    private void optionHeader(int code, int length) {
        optionWord(length << 16 | code);
    }

    private void optionWord(int word) {
        for (int shift = 0; shift < 32; shift += 8) {
            options.write(word >>> shift);
        }
    }

    private static long key(int id, int linkType) {
        return (long) id << 16 | (linkType & 0xFFFF);
    }
}
