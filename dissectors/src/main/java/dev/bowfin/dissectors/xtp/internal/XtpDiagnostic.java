package dev.bowfin.dissectors.xtp.internal;

import dev.bowfin.dissectors.field.Labels;

/** The codes and values of DIAG packets (Tables 4-1, 4-2 and C-2). */
public final class XtpDiagnostic {
    public static final int CONTEXT_REFUSED = 1;
    public static final int CONTEXT_ABANDONED = 2;
    public static final int INVALID_CONTEXT = 3;
    public static final int REQUEST_REFUSED = 4;
    public static final int JOIN_REFUSED = 5;
    public static final int PROTOCOL_ERROR = 6;
    public static final int PACKET_SIZE_ERROR = 7;
    public static final int ADDRESS_RESOLUTION = 8;

    public static final int UNSPECIFIED = 0;
    public static final int NO_LISTENER = 1;
    public static final int OPTIONS_REFUSED = 2;
    public static final int ADDRESS_FORMAT_UNSUPPORTED = 3;
    public static final int MALFORMED_ADDRESS = 4;
    public static final int TRAFFIC_FORMAT_UNSUPPORTED = 5;
    public static final int TRAFFIC_REFUSED = 6;
    public static final int MALFORMED_TRAFFIC = 7;
    public static final int NO_PROVIDER = 8;
    public static final int NO_RESOURCE = 9;
    public static final int HOST_GOING_DOWN = 10;
    public static final int INVALID_RETRANSMISSION = 11;
    public static final int IMPROPER_STATE = 12;
    public static final int JOIN_DENIED = 13;
    public static final int RESOLUTION_REQUEST = 30;
    public static final int RESOLUTION_RESPONSE = 31;

    public static final Labels CODES = Labels.from(
            1,
            "Context Refused",
            "Context Abandoned",
            "Invalid Context",
            "Request Refused",
            "Join Refused",
            "Protocol Error",
            "Maximum Packet Size Error",
            "Address Resolution");
    public static final Labels VALUES = Labels.from(
                    0,
                    "Unspecified",
                    "No listener",
                    "Options refused",
                    "Address format not supported",
                    "Malformed address format",
                    "Traffic format not supported",
                    "Traffic specification refused",
                    "Malformed traffic format",
                    "No provider for service",
                    "No resource",
                    "Host going down",
                    "Invalid retransmission request",
                    "Context in improper state",
                    "Join request denied")
            .and(RESOLUTION_REQUEST, "Host address resolution request")
            .and(RESOLUTION_RESPONSE, "Host address resolution response");

    private XtpDiagnostic() {}

    /** Whether the tables allow this value with this code. */
    public static boolean isDefined(long code, long value) {
        if (code == PACKET_SIZE_ERROR) {
            return true;
        }
        return value <= RESOLUTION_RESPONSE
                && switch ((int) code) {
                    case CONTEXT_REFUSED -> value <= NO_RESOURCE;
                    case CONTEXT_ABANDONED -> value == UNSPECIFIED || value == HOST_GOING_DOWN;
                    case INVALID_CONTEXT -> value == UNSPECIFIED;
                    case REQUEST_REFUSED -> isGeneral(value) || (value >= MALFORMED_ADDRESS && value <= NO_RESOURCE);
                    case JOIN_REFUSED ->
                        isGeneral(value) || value == JOIN_DENIED || (value > MALFORMED_ADDRESS && value <= NO_RESOURCE);
                    case PROTOCOL_ERROR ->
                        isGeneral(value) || value == INVALID_RETRANSMISSION || value == IMPROPER_STATE;
                    case ADDRESS_RESOLUTION -> value >= RESOLUTION_REQUEST;
                    default -> false;
                };
    }

    /** Whether the context that receives this code must abort (Table 4-1). */
    public static boolean aborts(long code) {
        return (code >= CONTEXT_REFUSED && code <= INVALID_CONTEXT) || code == JOIN_REFUSED;
    }

    /** Appends the pair in the tables' words: "Context Refused: No listener". */
    public static StringBuilder print(StringBuilder out, long code, long value) {
        String category = CODES.name(code);
        String detail = VALUES.name(value);
        out.append(category != null ? category : "Code " + code);
        if (code == PACKET_SIZE_ERROR) {
            return out.append(": ").append(value).append(" bytes");
        }
        return value == UNSPECIFIED ? out : out.append(": ").append(detail != null ? detail : "value " + value);
    }

    public static String words(long code, long value) {
        return print(new StringBuilder(), code, value).toString();
    }

    private static boolean isGeneral(long value) {
        return value == UNSPECIFIED || value == OPTIONS_REFUSED;
    }
}
