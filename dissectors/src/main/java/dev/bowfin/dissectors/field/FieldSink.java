package dev.bowfin.dissectors.field;

import dev.bowfin.dissectors.Bytes;

/**
 * Takes the fields of a frame. A protocol describes itself the same way to every sink: a {@link FieldTree} keeps
 * all, and {@link FieldValues} drops all but the few that it was made for. Positions count from the start of the
 * layer being described, and a field that lies outside the captured bytes is left out.
 */
public abstract sealed class FieldSink permits FieldTree, FieldValues {
    /** The position of a value that was worked out rather than read. */
    static final int GENERATED = -1;

    Bytes layer = new Bytes();

    private final long wantedSets;

    FieldSink(long wantedSets) {
        this.wantedSets = wantedSets;
    }

    /** Worth asking before costly work, such as a checksum or a string. */
    public abstract boolean wants(Field field);

    /** False only if no field of the set is wanted. */
    public final boolean wants(FieldSet set) {
        return (wantedSets & set.bit) != 0;
    }

    /** Whether labels are kept; build the text for {@link #note} only if so. */
    public abstract boolean labelled();

    /**
     * Adds the wanted ones among these fields, if nothing else of their protocol is wanted.
     *
     * @return true if so, and the layer needs no more describing; false if nothing was added
     */
    public boolean satisfiedBy(FixedFields fields, int base) {
        return false;
    }

    /** Makes positions count from the start of these bytes. */
    @SuppressWarnings("ReferenceEquality") // spares the collector a store, as in Bytes
    public final void enter(Bytes layer) {
        if (this.layer != layer) {
            this.layer = layer;
        }
    }

    /** Adds a field from its declared position. */
    public final void add(Field field) {
        add(field, 0);
    }

    /** Adds a field of a structure that starts at {@code base}. */
    public final void add(Field field, int base) {
        if (!wants(field)) {
            return;
        }
        int at = field.position(layer, base);
        if (!field.type().isNumber()) {
            add(field, at, field.size());
        } else if (field.fits(layer, base)) {
            takeNumber(field, at, field.size(), field.read(layer, base));
        } else {
            skipped();
        }
    }

    /** Adds bytes, text or a heading of varying size: as much of it as was captured. */
    public final void add(Field field, int at, int length) {
        if (!wants(field)) {
            return;
        }
        int held = Math.min(length, layer.length() - at);
        boolean partial = held < length && (held == 0 || field.type() == FieldType.IPV6);
        if (at < 0 || held < 0 || partial) {
            skipped();
        } else if (field.type() == FieldType.TEXT) {
            takeText(field, at, held, layer.latin1(at, held));
        } else {
            takeBytes(field, at, held);
        }
    }

    /** Adds a number that stands for the given bytes but is not simply their value. */
    public final void number(Field field, int at, int length, long value) {
        if (wants(field)) {
            takeNumber(field, layer.has(at, length) ? at : GENERATED, length, value);
        }
    }

    /** Adds text that stands for the given bytes. */
    public final void text(Field field, int at, int length, String value) {
        if (wants(field)) {
            takeText(field, layer.has(at, length) ? at : GENERATED, length, value);
        }
    }

    /** Adds bytes that stand for as many at a position, but differ from them. The sink may keep {@code value}. */
    public final void bytes(Field field, int at, Bytes value) {
        if (wants(field)) {
            takeValue(field, layer.has(at, value.length()) ? at : GENERATED, value);
        }
    }

    /** Adds a value that is not on the wire; the tree shows it in square brackets. */
    public final void generated(Field field, long value) {
        number(field, GENERATED, 0, value);
    }

    public final void generated(Field field, String value) {
        text(field, GENERATED, 0, value);
    }

    /** Adds a heading that stands for no bytes. */
    public final void generated(Field heading) {
        if (wants(heading)) {
            takeBytes(heading, GENERATED, 0);
        }
    }

    /** Puts what follows, up to the matching {@link #close}, under the field added last. */
    public void open() {}

    public void close() {}

    /** Appends text, as it is, to the label of the field added last. */
    public void note(String text) {}

    /** Keeps the field added last out of the tree, like {@code ip.addr}; filters still see it. */
    public void hide() {}

    void skipped() {}

    abstract void takeNumber(Field field, int at, int length, long value);

    abstract void takeValue(Field field, int at, Bytes value);

    abstract void takeText(Field field, int at, int length, String value);

    abstract void takeBytes(Field field, int at, int length);
}
