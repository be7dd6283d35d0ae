package dev.bowfin.stacks.engine;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.stacks.engine.internal.PatternSource;

/** User data to be sent. An engine reads each part when it needs it, so the data may be larger than memory. */
public interface Source {
    Source EMPTY = of(new Bytes());

    static Source of(Bytes data) {
        return new Source() {
            @Override
            public long length() {
                return data.length();
            }

            @Override
            public void read(long position, Bytes into) {
                System.arraycopy(
                        data.array(), data.offset() + (int) position, into.array(), into.offset(), into.length());
            }
        };
    }

    /** Readable test data of any length, in which a misplaced part shows. */
    static Source pattern(long length) {
        return new PatternSource(length);
    }

    long length();

    /** Fills a window with the bytes from a position on; they all lie within the data. */
    void read(long position, Bytes into);

    /** A part in an array of its own. */
    default Bytes read(long position, int length) {
        Bytes part = Bytes.zeros(length);
        read(position, part);
        return part;
    }
}
