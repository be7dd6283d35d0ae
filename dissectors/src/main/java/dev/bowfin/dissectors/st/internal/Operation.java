package dev.bowfin.dissectors.st.internal;

import dev.bowfin.dissectors.Bytes;
import java.util.Arrays;
import java.util.List;

/** The operations of table 2. Get, FetchOp and FetchOp_Complete share an Op code and differ in the F flags. */
public enum Operation {
    REQUEST_CONNECTION(0x01, "Request_Connection", "RC"),
    CONNECTION_ANSWER(0x02, "Connection_Answer", "CA"),
    REQUEST_DISCONNECT(0x03, "Request_Disconnect", "RD"),
    DISCONNECT_ANSWER(0x04, "Disconnect_Answer", "DA"),
    DISCONNECT_COMPLETE(0x05, "Disconnect_Complete", "DC"),
    REQUEST_MEMORY_REGION(0x13, "Request_Memory_Region", "RMR"),
    MEMORY_REGION_AVAILABLE(0x14, "Memory_Region_Available", "MRA"),
    GET(0x15, "Get", "Get"),
    /** Includes the reserved functions 4 to 6. */
    FETCH_OP(0x15, "FetchOp", "FetchOp"),
    FETCH_OP_COMPLETE(0x15, "FetchOp_Complete", "FetchOp_Complete"),
    REQUEST_TO_SEND(0x16, "Request_To_Send", "RTS"),
    REQUEST_ANSWER(0x17, "Request_Answer", "RA"),
    REQUEST_TO_RECEIVE(0x18, "Request_To_Receive", "RTR"),
    CLEAR_TO_SEND(0x1A, "Clear_To_Send", "CTS"),
    DATA(0x1B, "Data", "Data"),
    REQUEST_STATE(0x1C, "Request_State", "RS"),
    REQUEST_STATE_RESPONSE(0x1D, "Request_State_Response", "RSR"),
    END(0x1E, "End", "End"),
    END_ACK(0x1F, "End_Ack", "End_Ack"),
    /** Any reserved Op code. */
    UNDEFINED(0x00, "Undefined", "Undefined");

    public static final int INCREMENT = 1;
    public static final int DECREMENT = 2;
    public static final int CLEAR = 3;
    public static final int COMPLETE = 7;

    static final List<Operation> DEFINED = List.of(values()).subList(0, UNDEFINED.ordinal());

    /** By the header's first byte, which holds Op and F. */
    private static final Operation[] BY_FIRST_BYTE = new Operation[256];

    static {
        Arrays.fill(BY_FIRST_BYTE, UNDEFINED);
        for (Operation operation : DEFINED) {
            Arrays.fill(
                    BY_FIRST_BYTE, operation.code << 3 | operation.function(), (operation.code + 1) << 3, operation);
        }
    }

    private final int code;
    private final String title;
    private final String abbreviation;

    Operation(int code, String title, String abbreviation) {
        this.code = code;
        this.title = title;
        this.abbreviation = abbreviation;
    }

    /** The operation whose header starts these bytes, of which there is at least one. */
    public static Operation of(Bytes header) {
        return at(header, 0);
    }

    static Operation at(Bytes bytes, int base) {
        return BY_FIRST_BYTE[bytes.u8(base)];
    }

    public int code() {
        return code;
    }

    /** Its name as the specification writes it. */
    public String title() {
        return title;
    }

    public String abbreviation() {
        return abbreviation;
    }

    /** Whether it belongs to connection management (table 4), and so carries the sender's Key. */
    public boolean managesConnection() {
        return code >= REQUEST_CONNECTION.code && code <= DISCONNECT_COMPLETE.code;
    }

    /** Starts an operation of this kind: every other field of the header becomes zero. */
    public Bytes begin(Bytes header) {
        return header.clear(0, StFields.HEADER_LENGTH).put(0, 1, code << 3 | function());
    }

    @Override
    public String toString() {
        return title;
    }

    /** The lowest value of F that makes its Op code this operation. */
    int function() {
        return this == FETCH_OP ? INCREMENT : this == FETCH_OP_COMPLETE ? COMPLETE : 0;
    }
}
