package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.B_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.D_ID;
import static dev.bowfin.dissectors.st.internal.StFields.MX;

import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Variable;
import dev.bowfin.stacks.st.internal.Attributes;
import dev.bowfin.stacks.st.internal.ConnectionTable;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StVariables;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the trace shows of one end of a Virtual Connection. */
final class ObservedEnd {
    static final long UNKNOWN = -1;

    final ObservedConnection connection;
    final End role;
    final ObservedSlots slots;
    final IdSeries stus = new IdSeries(IdSeries.Kind.STU_NUMBER);

    /** Its Request_Disconnect, and its Disconnect_Answer. */
    final ObservedExchange disconnect;

    final ObservedExchange disconnectAnswer;

    Address address;
    int port;
    long key = UNKNOWN;
    ConnectionTable.@Nullable State state;

    /** Null unless its set-up operation was seen and had legal sizes. */
    @Nullable
    Attributes attributes;

    /** Declared, or worked out from where its buffers end; 0 if it is not known. */
    int bufsize;

    int setUpFrame;
    int keyReusedFrom;

    /** Whether it has sent Data with no checksum, so that one which fails on its own may still be right. */
    boolean sendsUnsealed;

    long blocksExposed;

    /** For graphs, the Transfers that it sends are laid end to end. This is where the next one starts. */
    long streamEnd;

    /** The latest request to it that had an invalid Key or Port, and the value that an answer would echo. */
    int invalidFrame;

    long invalidEcho;

    /** The Block that it last sent Data for. Most Data is for the same again, and needs no look-up. */
    private @Nullable ObservedBlock latestBlock;

    /** The B_num and D_id, and the Mx, that led to it. */
    private long latestNumbers;

    private int latestMx;

    /** Its sequences, by the kind and value of the identifier that it gave them. */
    private final Long2ObjectOpenHashMap<ObservedSequence> sequences = new Long2ObjectOpenHashMap<>(2);

    private final @Nullable IdSeries[] series = new IdSeries[IdSeries.Kind.STU_NUMBER.ordinal() + 1];

    ObservedEnd(ObservedConnection connection, End role, Address address, int port) {
        this.connection = connection;
        this.role = role;
        this.address = address;
        this.port = port;
        series[stus.kind.ordinal()] = stus;
        this.slots = new ObservedSlots(connection.scene);
        this.disconnect = new ObservedExchange(connection.scene);
        this.disconnectAnswer = new ObservedExchange(connection.scene);
    }

    static String name(Address address, long port) {
        return address.kind() == Address.Kind.NONE ? "port " + port : address + " port " + port;
    }

    ObservedEnd peer() {
        return connection.end(role.other());
    }

    /** Its Bufsize or, while that is unknown, the largest, with which positions hold within one buffer. */
    int workingBufsize() {
        return bufsize == 0 ? Rules.LARGEST_BUFSIZE : bufsize;
    }

    /** Whether an operation of its own is all there, and has a right checksum unless it sends none. */
    boolean sentIntact(Message message) {
        return message.provenSound() || (attributes != null && !attributes.checksums() && message.whole());
    }

    /** The Block of a Data operation from this end, if it is that of the one before. */
    @Nullable
    ObservedBlock sameBlock(Message data) {
        return latestNumbers == numbers(data) && latestMx == data.getInt(MX) ? latestBlock : null;
    }

    void remember(Message data, ObservedBlock block) {
        latestBlock = block;
        latestNumbers = numbers(data);
        latestMx = data.getInt(MX);
    }

    void forgetLatestBlock() {
        latestBlock = null;
    }

    @Nullable
    ObservedSequence sequence(IdSeries.Kind kind, long id) {
        return sequences.get(slot(kind, id));
    }

    void add(IdSeries.Kind kind, long id, ObservedSequence sequence) {
        sequences.put(slot(kind, id), sequence);
        peer().forgetLatestBlock();
    }

    void remove(IdSeries.Kind kind, long id, ObservedSequence sequence) {
        sequences.remove(slot(kind, id), sequence);
        peer().forgetLatestBlock();
    }

    /** Its connection is torn down. */
    void conclude() {
        sequences.values().forEach(ObservedSequence::conclude);
        connection.scene.audit.settle(this);
    }

    IdSeries series(IdSeries.Kind kind) {
        IdSeries known = series[kind.ordinal()];
        return known != null ? known : share(new IdSeries(kind));
    }

    IdSeries share(IdSeries shared) {
        series[shared.kind.ordinal()] = shared;
        return shared;
    }

    List<IdSeries> allSeries() {
        List<IdSeries> all = new ArrayList<>();
        for (IdSeries each : series) {
            if (each != null && each.count() > 0) {
                all.add(each);
            }
        }
        return all;
    }

    void inspect(Variable.Values out) {
        if (state != null) {
            out.set(StVariables.STATE, state.ordinal());
        }
        if (key != UNKNOWN) {
            out.set(StVariables.KEY, key);
        }
        if (bufsize != 0) {
            out.set(StVariables.OWN_BUFSIZE, bufsize);
        }
        if (attributes != null) {
            out.set(StVariables.OWN_MAX_STU, attributes.maxStu());
        }
        slots.inspect(out);
        out.set(StVariables.EXPOSED, blocksExposed);
    }

    private static long numbers(Message data) {
        return data.get(B_NUM) << Integer.SIZE | data.get(D_ID);
    }

    private static long slot(IdSeries.Kind kind, long id) {
        return (long) kind.ordinal() << Integer.SIZE | id;
    }
}
