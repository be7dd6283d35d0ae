package dev.bowfin.stacks.sscop.internal;

import dev.bowfin.dissectors.sscop.internal.Pdu;
import dev.bowfin.stacks.engine.Parameter;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Source;
import java.util.List;

/** What the engine's user can ask for: the requests and responses of Table 1, and three aids to testing. */
final class SscopServices {
    static final Parameter<Source> UU = Parameter.data("uu", "SSCOP-UU, for the peer's user");
    static final Parameter<Long> SDU_SIZE = Parameter.number(
            "size", 0, 0, Pdu.MAX_DATA, "Bytes in each SDU; 0 is the most that max-sdu and the link allow");
    static final Parameter<String> RETRIEVAL_NUMBER =
            Parameter.text("rn", "total", "total, unknown, or the N(S) of the last SD that is not wanted");

    static final String RELEASE = "release";
    static final String ABORT = "abort";
    static final String ACCEPT = "accept";
    static final String RESYNC = "resync";
    static final String UNITDATA = "unitdata";
    static final String MANAGEMENT = "management";
    static final String RETRIEVE = "retrieve";
    static final String CREDIT = "credit";
    static final String POLL = "poll";

    static final List<Service> ALL = List.of(
            Service.of(Service.CONNECT, "AA-ESTABLISH.request: open a connection", UU, SscopParameters.BUFFER_RELEASE),
            Service.of(Service.SEND, "AA-DATA.request: send data in as many SDUs as it takes", Service.DATA, SDU_SIZE),
            Service.of(Service.CLOSE, "Release the connection once all data is acknowledged", UU),
            Service.of(RELEASE, "AA-RELEASE.request: release at once, or reject the peer's BGN", UU),
            Service.of(
                    ACCEPT,
                    "AA-ESTABLISH.response, AA-RESYNC.response or AA-RECOVER.response, whichever is due",
                    UU,
                    SscopParameters.BUFFER_RELEASE),
            Service.of(RESYNC, "AA-RESYNC.request: discard all buffers and number from 0 again", UU),
            Service.of(UNITDATA, "AA-UNITDATA.request: send one UD", Service.DATA),
            Service.of(MANAGEMENT, "MAA-UNITDATA.request: send one MD", Service.DATA),
            Service.of(RETRIEVE, "AA-RETRIEVE.request: take back SDUs that were not acknowledged", RETRIEVAL_NUMBER),
            Service.of(CREDIT, "Change the window that the next STAT or USTAT grants", SscopParameters.WINDOW),
            Service.of(POLL, "Send a POLL now"),
            Service.of(ABORT, "Drop the connection as after an error, with one END from SSCOP"));

    private SscopServices() {}
}
