package dev.bowfin.stacks.st.internal;

/** The errors that an end device logs (table 10). */
public enum LoggedError {
    CKSUM("Cksum_Error"),
    ILLEGAL_BLOCKSIZE("Illegal_Blocksize_Error"),
    ILLEGAL_BUFSIZE("Illegal_Bufsize_Error"),
    ILLEGAL_STU_SIZE("Illegal_STU_Size_Error"),
    IMPROPER_FLAG_USE("Improper_Flag_Use_Error"),
    INVALID_D_ID("Invalid_D-id_Error"),
    INVALID_KEY("Invalid_Key_Error"),
    INVALID_MX("Invalid_Mx_Error"),
    INVALID_PORT("Invalid_Port_Error"),
    MAX_RETRY("Max_Retry_Occurance"),
    OP_TIMEOUT("Op_timeout_Occurance"),
    OUT_OF_ORDER_B_NUM("Out_Of_Order_B_num"),
    OUT_OF_ORDER_STU("Out_Of_Order_STU_Error"),
    OUT_OF_RANGE_B_NUM("Out_Of_Range_B_num_Error"),
    OUT_OF_RANGE_BUFX("Out_Of_Range_Bufx_Error"),
    OVERSIZED_OFFSET("Oversized_Offset_Error"),
    SLOTS_EXCEEDED("Slots_Exceeded_Error"),
    UNDEFINED_OPCODE("Undefined_Opcode_Error"),
    UNEXPECTED_OPCODE("Unexpected_Opcode_Error"),
    UNKNOWN_ETHER_TYPE("Unknown_EtherType_Error");

    private final String title;

    LoggedError(String title) {
        this.title = title;
    }

    /** Whether table 10 also keeps the Op code, in an entry whose name ends in _Value. */
    public boolean keepsOpcode() {
        return this == UNDEFINED_OPCODE || this == UNEXPECTED_OPCODE;
    }

    /** As table 10 spells it. */
    @Override
    public String toString() {
        return title;
    }
}
