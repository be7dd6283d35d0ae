package dev.bowfin.stacks.sscop.internal;

import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.engine.SignalType.Kind;
import java.util.ArrayList;
import java.util.List;

/** The indications and confirmations of Table 1, and four outcomes for a user who need not know them. */
final class SscopSignals {
    private static final List<SignalType> DECLARED = new ArrayList<>();

    static final SignalType ESTABLISH_INDICATION = other("AA-ESTABLISH.indication", "The peer asks to connect; uu");
    static final SignalType ESTABLISH_CONFIRM = other("AA-ESTABLISH.confirm", "The peer has accepted; uu");
    static final SignalType RELEASE_INDICATION =
            other("AA-RELEASE.indication", "The peer or SSCOP has ended or refused the connection; source, uu");
    static final SignalType RELEASE_CONFIRM = other("AA-RELEASE.confirm", "The release is over");
    static final SignalType DATA_INDICATION = declare("AA-DATA.indication", Kind.RECEIVED, "An SDU; sn, data");
    static final SignalType RESYNC_INDICATION = other("AA-RESYNC.indication", "The peer asks to resynchronize; uu");
    static final SignalType RESYNC_CONFIRM = other("AA-RESYNC.confirm", "The resynchronization is over");
    static final SignalType RECOVER_INDICATION = other("AA-RECOVER.indication", "Error recovery is taking place");
    static final SignalType UNITDATA_INDICATION = other("AA-UNITDATA.indication", "A UD has come; data");
    static final SignalType RETRIEVE_INDICATION = other("AA-RETRIEVE.indication", "An SDU taken back; data");
    static final SignalType RETRIEVE_COMPLETE =
            other("AA-RETRIEVE_COMPLETE.indication", "There is nothing more to take back");
    static final SignalType ERROR =
            other("MAA-ERROR.indication", "An event of Annex A; code, condition, and count for V");
    static final SignalType MANAGEMENT_INDICATION = other("MAA-UNITDATA.indication", "An MD has come; data");
    static final SignalType CONNECTED = declare("connected", Kind.CONNECTED, "A new connection is ready for data");
    static final SignalType SENT = declare("sent", Kind.SENT, "The peer has acknowledged all of one send; bytes");
    static final SignalType CLOSED = declare("closed", Kind.CLOSED, "The connection was released in good order");
    static final SignalType FAILED =
            declare("failed", Kind.FAILED, "The connection was refused or lost, or data may have been; reason");

    static final List<SignalType> ALL = List.copyOf(DECLARED);

    private SscopSignals() {}

    private static SignalType other(String name, String summary) {
        return declare(name, Kind.OTHER, summary);
    }

    private static SignalType declare(String name, Kind kind, String summary) {
        SignalType type = new SignalType(name, kind, summary);
        DECLARED.add(type);
        return type;
    }
}
