package dev.bowfin.app.receive;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.engine.internal.Kinds;
import dev.bowfin.stacks.engine.internal.RangeSet;
import dev.bowfin.stacks.live.internal.LinkProblem;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Takes all that an engine receives, and keeps account of it. Each payload ends up whole or incomplete, and is saved if
 * there is a {@link Store}. Any thread may use it.
 */
public final class Reception implements Inbox, AutoCloseable {
    private static final String STOPPED = "The endpoint stopped before the end";
    private static final long LAST_MOMENT_MILLIS = 2000;

    private final @Nullable Store store;
    private final Listener listener;
    private final Set<Payload> open = new LinkedHashSet<>();
    private final Thread atExit = new Thread(this::closeInHaste, "bowfin-receive");
    private @Nullable String firstLoss;
    private long losses;
    private long wholes;
    private long discarded;
    private boolean hadFile;
    private boolean closed;

    /** Hears of each payload's end, on the thread that ended it. */
    public interface Listener {
        /** @param where safe to print */
        void saved(String kind, long size, String where);

        /** @param account sentences, safe to print, that say what is missing, why, and where the rest is */
        void lost(String account);
    }

    /** @param store null to discard the data; it is closed with this */
    public Reception(@Nullable Store store, Listener listener) {
        this.store = store;
        this.listener = listener;
        if (store != null) {
            Runtime.getRuntime().addShutdownHook(atExit);
        }
    }

    @Override
    public Item open() {
        return open("stream");
    }

    @Override
    public synchronized Item open(String kind) {
        Payload payload = new Payload(kind);
        open.add(payload);
        return payload;
    }

    /** Saves the values that a signal's line cuts short and that are no payload, such as long user data of a connect. */
    public synchronized void keep(Signal signal) {
        if (store == null || closed || signal.kind() == SignalType.Kind.RECEIVED) {
            return;
        }
        signal.data().forEach((name, data) -> {
            if (data.length() > Signal.BYTES_SHOWN) {
                String label = signal.name() + "." + name;
                try {
                    listener.saved(label, data.length(), store.saveSignal(label, data));
                } catch (Problem problem) {
                    lose("The data of " + label + " was not saved. " + problem.reason() + ".");
                }
            }
        });
    }

    public boolean saves() {
        return store != null;
    }

    /** Whether a payload is under way. */
    synchronized boolean busy() {
        return !open.isEmpty();
    }

    /** Whether a payload has ended, well or not. */
    synchronized boolean hadAny() {
        return wholes + losses > 0;
    }

    /** Whether a payload of a main kind was whole. */
    synchronized boolean hadFile() {
        return hadFile;
    }

    /** How many bytes came and were not saved, for want of a store. */
    public synchronized long discarded() {
        return discarded;
    }

    /** Empty if every payload that has ended was whole. */
    public synchronized Optional<LinkProblem> problem() {
        String more = losses > 1 ? " " + Text.count(losses, "payload") + " in all are not whole." : "";
        return Optional.ofNullable(firstLoss).map(first -> new LinkProblem(first + more, "Have it sent again"));
    }

    /** Keeps what is still under way as incomplete. */
    @Override
    public synchronized void close() {
        if (closed) {
            return;
        }
        closed = true;
        List.copyOf(open).forEach(payload -> payload.abandon(STOPPED, 0));
        if (store != null) {
            store.close();
            try {
                Runtime.getRuntime().removeShutdownHook(atExit);
            } catch (IllegalStateException ignored) {
                // The program is ending, and this is the hook's own call.
            }
        }
    }

    /** The engine's thread may be stuck in a write to a pipe, and must not keep the program from ending. */
    private void closeInHaste() {
        CompletableFuture.runAsync(this::close)
                .completeOnTimeout(null, LAST_MOMENT_MILLIS, TimeUnit.MILLISECONDS)
                .join();
    }

    private void lose(String account) {
        losses++;
        firstLoss = firstLoss == null ? account : firstLoss;
        listener.lost(account);
    }

    private final class Payload implements Item {
        private final String kind;
        private final boolean main;
        private final RangeSet held = new RangeSet();
        private final Store.@Nullable Part part;
        private final @Nullable MessageFiles messages;
        private @Nullable Problem failure;
        private long reach;

        Payload(String kind) {
            this.kind = kind;
            main = Kinds.isMain(kind);
            part = store == null ? null : store.part(held);
            messages = part == null || !main ? null : part.messages();
        }

        @Override
        public void write(long position, Bytes data) {
            synchronized (Reception.this) {
                reach = Math.max(reach, position + data.length());
                attempt(() -> {
                    if (part == null) {
                        discarded += held.add(position, position + data.length());
                    } else {
                        part.write(position, data);
                    }
                });
                check();
            }
        }

        @Override
        public void withdraw(long start, long end) {
            synchronized (Reception.this) {
                if (part != null) {
                    attempt(() -> part.blank(start, end));
                }
                held.remove(start, end);
            }
        }

        @Override
        public void endMessage(long position) {
            synchronized (Reception.this) {
                if (messages != null) {
                    attempt(() -> messages.end(position));
                }
            }
        }

        @Override
        public void tag(long position, long tag) {
            synchronized (Reception.this) {
                if (messages != null) {
                    attempt(() -> messages.tag(position, tag));
                }
            }
        }

        @Override
        public void finish() {
            synchronized (Reception.this) {
                attempt(this::save);
                if (failure != null) {
                    abandon();
                }
                check();
                open.remove(this);
                wholes++;
                hadFile |= main;
            }
        }

        private void save() {
            if (held.size() != held.end()) {
                throw new Problem("It ended with parts still missing", "");
            }
            if (messages != null) {
                messages.finish(held.end());
            }
            if (part != null) {
                String where = main ? part.saveAsFile() : part.saveAmong(kind);
                listener.saved(kind, held.size(), where + (messages == null ? "" : messages.whereabouts()));
            }
        }

        @Override
        public void retract(String cause, long sent) {
            synchronized (Reception.this) {
                if (!closed && failure == null) {
                    open.add(this);
                    abandon(cause, sent);
                }
            }
        }

        @Override
        public void abandon() {
            abandon("It was given up before its end", 0);
        }

        @Override
        public void abandon(String cause, long sent) {
            synchronized (Reception.this) {
                if (open.remove(this)) {
                    Loss loss =
                            Loss.of(kind, failure == null ? cause : failure.reason(), held, 0, Math.max(reach, sent));
                    failure = failure == null ? new LinkProblem(cause, "") : failure;
                    if (part != null) {
                        lose(loss.account() + part.keep(loss, main));
                    } else if (!loss.gaps().isEmpty()) {
                        // Of data that nobody asked to keep, an end that is merely unproven is no loss.
                        lose(loss.account());
                    }
                }
            }
        }

        /** The first failure stays, and is thrown by the calls from which an engine expects one. */
        private void attempt(Runnable action) {
            try {
                if (failure == null && closed) {
                    throw new Problem(STOPPED, "");
                } else if (failure == null) {
                    action.run();
                }
            } catch (Problem problem) {
                failure = new LinkProblem(problem.reason(), problem.remedy());
            }
        }

        private void check() {
            if (failure != null) {
                throw failure;
            }
        }
    }
}
