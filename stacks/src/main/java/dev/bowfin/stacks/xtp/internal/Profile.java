package dev.bowfin.stacks.xtp.internal;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.DREQ;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.EDGE;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.END;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.EOM;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.FASTNAK;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.MULTI;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOCHECK;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOERR;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOFLOW;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.RCLOSE;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.RES;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.SREQ;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.WCLOSE;

import java.util.List;
import java.util.Locale;

/** The service profiles of appendix D, in the order of their numbers, with the options that they fix for data. */
public enum Profile {
    UNSPECIFIED(0, 0),
    DATAGRAM(NOERR | RCLOSE, EDGE | RES | NOFLOW | FASTNAK | SREQ | DREQ | EOM),
    ACKNOWLEDGED_DATAGRAM(RCLOSE, EDGE | NOERR | RES | NOFLOW | FASTNAK | DREQ | EOM | END),
    TRANSACTION(0, NOCHECK | EDGE | NOERR | MULTI | RES | NOFLOW | FASTNAK | DREQ | END),
    STREAM(0, NOCHECK | EDGE | NOERR | MULTI | RES | NOFLOW | FASTNAK | DREQ | EOM | END),
    MULTICAST(NOERR | MULTI | NOFLOW | RCLOSE, FASTNAK | SREQ | DREQ | WCLOSE | EOM),
    RELIABLE_MULTICAST(MULTI | RCLOSE, NOCHECK | NOERR | NOFLOW | FASTNAK | END);

    private static final List<Profile> ALL = List.of(values());

    public final int required;
    public final int forbidden;

    Profile(int required, int forbidden) {
        this.required = required;
        this.forbidden = forbidden;
    }

    /** A service that has no profile is bound by none. */
    public static Profile of(int service) {
        return service < ALL.size() ? ALL.get(service) : UNSPECIFIED;
    }

    public int service() {
        return ALL.indexOf(this);
    }

    /** Whether its sender ever asks for status. */
    public boolean acknowledged() {
        return (forbidden & SREQ) == 0;
    }

    /** Whether each end sends one message, which starts in the FIRST and closes the stream. */
    public boolean singleMessage() {
        return this == DATAGRAM || this == ACKNOWLEDGED_DATAGRAM || this == TRANSACTION;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
