package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.trace.CaptureInterface;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** pcapng with one section and nanosecond clocks. */
final class PcapngEncoder extends Encoder {
    private static final int MAX_OPTION = 0xFFFF;

    private final List<String> comments = new ArrayList<>();

    /** The file's number for each pair of interface and link type. */
    private final Map<Long, Integer> numbers = new HashMap<>();

    private final ByteArrayOutputStream options = new ByteArrayOutputStream();
    private final Map<Integer, Integer> firstNumbers = new HashMap<>();
    private @Nullable OpenFile original;
    private boolean named;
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
    public void like(OpenFile original) {
        this.original = original;
    }

    @Override
    public void declare(int id, CaptureInterface description) throws IOException {
        writeHeader(false);
        if (numbers.putIfAbsent(key(id, description.linkType()), numbers.size()) != null) {
            return;
        }
        firstNumbers.putIfAbsent(id, numbers.size() - 1);
        if (numbers.size() == 1) {
            firstSnapLength = description.snapLength();
        }
        if (!description.name().isEmpty()) {
            option(Option.text(Pcapng.IF_NAME, description.name()));
        }
        if (!description.description().isEmpty()) {
            option(Option.text(Pcapng.IF_DESCRIPTION, description.description()));
        }
        if (!description.filter().isEmpty()) {
            option(Option.text(Pcapng.IF_FILTER, "\0" + description.filter()));
        }
        if (original != null) {
            original.interfaceOptions(id).forEach(this::option);
        }
        option(new Option(Pcapng.IF_TSRESOL, Bytes.of(new byte[] {9})));
        int length = open(Pcapng.INTERFACE, 8, 0);
        buffer.putInt(description.linkType())
                .putInt(description.snapLength() == 0 ? SNAP_LENGTH : description.snapLength());
        close(length);
    }

    @Override
    public void write(Frame frame) throws IOException {
        int number = numberOf(frame);
        Bytes bytes = frame.bytes();
        int flags = frame.direction().ordinal()
                | (frame.fcsLength() & 0xF) << Pcapng.FCS_SHIFT
                | (frame.otherFlags() & Pcapng.OTHER_FLAGS);
        for (int i = 0; i < frame.comments().size(); i++) {
            option(Option.text(Pcapng.OPT_COMMENT, frame.comments().get(i)));
        }
        if (frame.dropCount() != 0) {
            option(Option.number(Pcapng.EPB_DROPCOUNT, frame.dropCount()));
        }
        Bytes others = frame.otherOptions();
        if (others != null) {
            options.write(others.array(), others.offset(), others.length());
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
    public void statistics(int id, long start, long time, long received, long dropped) throws IOException {
        List<Option> options = new ArrayList<>();
        if (start != 0) {
            // A time is two words, the upper one first.
            options.add(Option.number(Pcapng.ISB_STARTTIME, Long.rotateLeft(start, 32)));
            options.add(Option.number(Pcapng.ISB_ENDTIME, Long.rotateLeft(time, 32)));
        }
        options.add(Option.number(Pcapng.ISB_IFRECV, received));
        options.add(Option.number(Pcapng.ISB_IFDROP, dropped));
        write(new Statistics(id, time, options));
    }

    private void write(Statistics counts) throws IOException {
        Integer number = firstNumbers.get(counts.interfaceId());
        if (number != null) {
            counts.options().forEach(this::option);
            int length = open(Pcapng.STATISTICS, 12, 0);
            buffer.putInt(number).putInt((int) (counts.time() >>> 32)).putInt((int) counts.time());
            close(length);
        }
    }

    @Override
    void writeEnd() throws IOException {
        if (original != null) {
            writeNames(original);
            for (Statistics counts : original.statistics()) {
                write(counts);
            }
        }
    }

    /** Before the frames if they are all known by then, so that a reader has them in time. */
    private void writeNames(OpenFile from) throws IOException {
        if (!named) {
            named = true;
            from.names(body -> {
                int length = open(Pcapng.NAMES, 0, body.length());
                put(body);
                close(length);
            });
        }
    }

    @Override
    void writeHeader(boolean last) throws IOException {
        if (!started) {
            started = true;
            for (String comment : comments) {
                option(Option.text(Pcapng.OPT_COMMENT, comment));
            }
            List<Option> kept = original == null ? List.of() : original.sectionOptions();
            kept.forEach(this::option);
            if (kept.stream().noneMatch(each -> each.code() == Pcapng.SHB_USERAPPL)) {
                option(Option.text(Pcapng.SHB_USERAPPL, "Bowfin"));
            }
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
            if (original != null && original.finite()) {
                writeNames(original);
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

    private void option(Option option) {
        if (option.value().length() > MAX_OPTION) {
            options.reset();
            throw new Problem(
                    "A comment or name has " + option.value().length() + " bytes, and pcapng holds 65,535",
                    "Shorten it");
        }
        option.appendTo(options);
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
