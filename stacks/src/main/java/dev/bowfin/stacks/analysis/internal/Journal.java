package dev.bowfin.stacks.analysis.internal;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;

/**
 * What an observer said about one frame beyond the fixed columns: stream positions, its own fields, and both ends'
 * variables. The variables are stored whole with every frame, so that a jump to any frame needs no replay.
 */
final class Journal {
    static final int POSITION = 0;
    static final int CARRIED = 1;
    static final int RECEIVED = 2;
    static final int PERMITTED = 3;
    static final int MOST_VARIABLES = Long.SIZE;

    private static final int NUMBER = 4;
    private static final int TEXT = 5;
    private static final int SPAN = 6;
    private static final int VARIABLES = 7;
    private static final List<End> ENDS = List.of(End.values());

    final List<Annotation> annotations = new ArrayList<>();
    private final long[] marks = new long[NUMBER];
    private final long[] known = new long[2];
    private final long[][] values = new long[2][0];
    private int marked;

    Journal(Results results, int frame) {
        Blobs.Reader entry = results.blobs.read(results.frames.rows.getLong(frame, FrameTable.JOURNAL));
        while (entry.hasMore()) {
            int tag = entry.integer();
            if (tag < NUMBER) {
                marks[tag] = entry.number();
                marked |= 1 << tag;
            } else if (tag == VARIABLES) {
                readVariables(entry);
            } else {
                Field field = results.fields.get(entry.integer());
                int at = tag == SPAN ? entry.integer() : -1;
                int length = tag == SPAN ? entry.integer() : 0;
                long number = tag == TEXT ? 0 : entry.number();
                annotations.add(new Annotation(field, at, length, number, tag == TEXT ? entry.string() : ""));
            }
        }
    }

    OptionalLong mark(int which) {
        return (marked >>> which & 1) == 0 ? OptionalLong.empty() : OptionalLong.of(marks[which]);
    }

    /** A variable by its place in its stack's list. */
    OptionalLong value(End end, int index) {
        long bits = known[end.ordinal()];
        if (index < 0 || (bits >>> index & 1) == 0) {
            return OptionalLong.empty();
        }
        return OptionalLong.of(values[end.ordinal()][Long.bitCount(bits & ((1L << index) - 1))]);
    }

    private void readVariables(Blobs.Reader entry) {
        for (int end = 0; end < known.length; end++) {
            known[end] = entry.number();
            values[end] = new long[Long.bitCount(known[end])];
            for (int i = 0; i < values[end].length; i++) {
                values[end][i] = entry.number();
            }
        }
    }

    /** One of a stack's own fields; {@code at} is negative if it stands for no bytes. */
    record Annotation(Field field, int at, int length, long number, String text) {}

    /** Builds the entries of one stack's frames. */
    static final class Writer implements Variable.Values {
        private final Results results;
        private final Blobs.Writer entry = new Blobs.Writer();
        private final long[] values = new long[MOST_VARIABLES];
        private final byte[] indexById;
        private final int firstId;
        private long known;

        Writer(Results results, List<Variable> variables) {
            if (variables.size() > MOST_VARIABLES) {
                throw new IllegalArgumentException("A stack may have at most " + MOST_VARIABLES + " variables");
            }
            this.results = results;
            int[] ids =
                    variables.stream().mapToInt(each -> each.initiator().id()).toArray();
            firstId = Arrays.stream(ids).min().orElse(0);
            indexById = new byte[Arrays.stream(ids).max().orElse(0) - firstId + 1];
            for (int i = 0; i < ids.length; i++) {
                indexById[ids[i] - firstId] = (byte) i;
            }
        }

        void mark(int which, long value) {
            entry.number(which).number(value);
        }

        void number(Field field, long value) {
            if (!entry.isFull()) {
                start(NUMBER, field).number(value);
            }
        }

        void text(Field field, String value) {
            if (!entry.isFull()) {
                start(TEXT, field).string(value);
            }
        }

        void span(Field field, int at, int length, long value) {
            if (!entry.isFull()) {
                start(SPAN, field).number(at).number(length).number(value);
            }
        }

        void variables(Variable.Holder holder) {
            entry.number(VARIABLES);
            for (End end : ENDS) {
                known = 0;
                holder.inspect(end, this);
                entry.number(known);
                for (long left = known; left != 0; left &= left - 1) {
                    entry.number(values[Long.numberOfTrailingZeros(left)]);
                }
            }
        }

        @Override
        public void set(Variable variable, long value) {
            int index = indexById[variable.initiator().id() - firstId];
            values[index] = value;
            known |= 1L << index;
        }

        void discard() {
            entry.clear();
        }

        void finish(int frame) {
            if (!entry.isEmpty()) {
                results.frames.rows.setLong(frame, FrameTable.JOURNAL, results.blobs.add(entry));
            }
        }

        private Blobs.Writer start(int tag, Field field) {
            return entry.number(tag).number(results.fields.number(field, field));
        }
    }
}
