package dev.bowfin.stacks.lastport;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.stacks.engine.Inbox;
import org.jspecify.annotations.Nullable;

/**
 * A server's system application. Register it through {@link java.util.ServiceLoader}. It gets the clients that ask
 * for its name or, with the parameter {@code plug-in=NAME}, all that ask for no other plug-in. Calls come on the
 * engine's thread, and bytes that are passed in are valid only during the call.
 */
public interface LastportService {
    /** Letter case does not matter. */
    String name();

    /** The descriptor for the answer to a Solicit Request, or null to stay silent. */
    default @Nullable Bytes solicited(Call call) {
        return new Bytes();
    }

    /**
     * Accepts a Connect Request, or refuses it with null.
     *
     * @param inbox where data that the user is to keep goes
     */
    @Nullable
    Session connect(Call call, Inbox inbox);

    /**
     * What a client asked for.
     *
     * @param node its SOURCE_NODE_ID
     * @param data its descriptor or connect data
     */
    record Call(long node, int serviceClass, String serviceName, Bytes data) {}

    /** One association. */
    @FunctionalInterface
    interface Session {
        /**
         * Runs a transaction. A client repeats a request whose response is lost, so a repeat must do no harm.
         *
         * @return the response, or null to leave it to the engine's user, who then has {@code respond}
         * @throws dev.bowfin.dissectors.Problem to end the association; the client is told "no resources"
         */
        @Nullable
        Bytes answer(Bytes request);

        /** The data for the Connect Response. */
        default Bytes greeting() {
            return new Bytes();
        }

        /**
         * Called once, however the association ends.
         *
         * @param data that of the Disconnect Request; empty if there was none
         * @return the data for the Disconnect Response
         */
        default Bytes close(Bytes data) {
            return new Bytes();
        }
    }
}
