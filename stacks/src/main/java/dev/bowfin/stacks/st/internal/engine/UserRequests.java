package dev.bowfin.stacks.st.internal.engine;

import static dev.bowfin.dissectors.st.internal.StFields.NONE;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.st.internal.StServices;
import java.util.function.Predicate;

/** Turns the user's requests for data movement into sequences on an open connection. */
final class UserRequests {
    private UserRequests() {}

    /** @throws Problem if the request cannot be made; nothing has changed then */
    static void carryOut(Request request, Connection connection) {
        Arguments arguments = request.arguments();
        Sequences sequences = connection.sequences;
        Service service = request.service();
        if (service.equals(StServices.PUT) || service.equals(StServices.GET) || service.equals(StServices.FETCH_OP)) {
            Sequence region =
                    find(request, connection, "region", each -> each instanceof RemoteRegion && each.running());
            ((RemoteRegion) region).enqueue(request);
            return;
        }
        if (RegionCopy.isAskedBy(request)) {
            Sequence region = find(request, connection, "region", each -> each.kind.equals("region") && each.running());
            if (region instanceof LocalRegion local) {
                local.carryOut(request);
            } else {
                ((RemoteRegion) region).enqueue(request);
            }
            return;
        }
        if (service.equals(StServices.END)) {
            Sequence sequence = find(
                    request,
                    connection,
                    "running Transfer or region",
                    each -> each.running() && !(each instanceof Access));
            sequence.endNow();
            return;
        }
        if (sequences.full()) {
            throw new Problem(
                    "The connection has as many sequences as it may", "Wait for one to finish, or raise max-sequences");
        }
        if (service.equals(StServices.SEND)) {
            Source data = request.get(Service.DATA);
            long announced = request.get(StServices.UNLIMITED) ? 0 : data.length();
            sequences.start(new DataSource(connection, arguments, data, announced, request.get(StServices.ON_CHANNEL)));
        } else if (service.equals(StServices.READ)) {
            sequences.start(new DataDestination(connection, arguments, request.get(StServices.READ_LENGTH)));
        } else if (service.equals(StServices.REGION)) {
            if (!connection.peer().hasMemory()) {
                throw new Problem("The peer does not support persistent memory", "Use send and read");
            }
            sequences.start(new RemoteRegion(connection, arguments));
        } else if (service.equals(StServices.SLOT_STATE)) {
            sequences.start(new StateQuery(connection, null, NONE));
        } else {
            Sequence about = find(
                    request,
                    connection,
                    "Transfer or region",
                    each -> each.peerId != NONE && !(each instanceof Access));
            long block = service.equals(StServices.BLOCK_STATE) ? request.get(StServices.BLOCK) : NONE;
            sequences.start(new StateQuery(connection, about, block));
        }
    }

    private static Sequence find(Request request, Connection connection, String what, Predicate<Sequence> suits) {
        long id = request.get(StServices.ID);
        return connection
                .sequences
                .find(id, suits)
                .orElseThrow(() ->
                        new Problem("There is no " + what + (id == 0 ? "" : " with id " + id), "Start one first"));
    }
}
