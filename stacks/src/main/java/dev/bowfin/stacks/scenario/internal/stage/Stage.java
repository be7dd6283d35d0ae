package dev.bowfin.stacks.scenario.internal.stage;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.Setup;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.scenario.Need;
import dev.bowfin.stacks.scenario.internal.stage.Cast.End;
import dev.bowfin.stacks.sim.Fault;
import dev.bowfin.stacks.sim.Impairments;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The links and the clock on which a case runs. Links go by their index in the {@link Cast}. */
public interface Stage {
    /** Whether Bowfin plays this end. */
    boolean plays(End end);

    Seat seat(End end, Function<Setup, Engine> engine, Arguments parameters, Inbox inbox, Consumer<Signal> listener);

    /** Null for someone else's end that has not been named or heard. */
    @Nullable
    Address address(End end, int link);

    /** The address that an end's name, {@code group} or an address stands for on a link. */
    default Address address(String word, int link, Cast cast) {
        End end = cast.findEnd(word);
        if (end == null) {
            return word.equalsIgnoreCase("group") ? group(link) : Address.parse(word);
        }
        Address address = address(end, link);
        if (address == null) {
            throw Stop.lacking(Need.LINK, "The address of " + end.name + " is not known; give the link a peer");
        }
        return address;
    }

    /** The first default multicast address of a link. */
    Address group(int link);

    long now();

    /** Twice the longest delay that is known. */
    long roundTrip();

    /** Runs until a condition holds, which is tested after every event, or a time has come. */
    boolean runUntil(BooleanSupplier condition, long deadline);

    /** Lays a fault in wait for every frame that matches. */
    void arm(int link, Fault fault, Predicate<Packet> match, long delay);

    void impair(int link, UnaryOperator<Impairments> change);

    void cut(int link, boolean cut);

    /** The frames that were recorded since the last call. */
    List<Frame> drain();

    /** An end's engine on the stage. */
    interface Seat {
        Engine engine();

        void request(Request request);

        void send(Route to, Bytes message);

        void crash();

        void restart();
    }
}
