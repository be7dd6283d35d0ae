package dev.bowfin.dissectors.trace.internal;

import java.io.IOException;

/** The indexer's cursor. It publishes the frames found so far whenever it is about to read, and so perhaps to wait. */
final class Scanner extends Cursor {
    private final Store store;
    private final FrameIndex index = new FrameIndex();
    private volatile double progress;

    Scanner(Store store) {
        super(store);
        this.store = store;
    }

    Store store() {
        return store;
    }

    FrameIndex index() {
        return index;
    }

    double progress() {
        return progress;
    }

    @Override
    boolean prepare(long end, boolean growing) throws IOException {
        index.publish();
        progress = store.progress(end);
        return store.reach(end);
    }
}
