package dev.bowfin.dissectors.sscop.internal;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.Labels;

/** SSCOP's fields. Control information is a trailer, so positions count from the end of the PDU. */
public final class SscopFields {
    public static final FieldSet ALL = new FieldSet("sscop", "Service Specific Connection Oriented Protocol", "Q.2110");

    /** Table 2, in the order of the type codes. */
    static final Labels TYPE_NAMES = Labels.from(
            1, "BGN", "BGAK", "END", "ENDAK", "RS", "RSAK", "BGREJ", "SD", "ER", "POLL", "STAT", "USTAT", "UD", "MD",
            "ERAK");

    /** Wireshark's labels, in the same order, so that filters written for it carry over. */
    static final Labels TYPE_TITLES = Labels.from(
            1,
            "Begin",
            "Begin Acknowledge",
            "End",
            "End Acknowledge",
            "Resynchronization",
            "Resynchronization Acknowledge",
            "Begin Reject",
            "Sequenced Data",
            "Error Recovery",
            "Status Request",
            "Solicited Status Response",
            "Unsolicited Status Response",
            "Unnumbered Data",
            "Management Data",
            "Error Acknowledge");

    public static final Field TYPE = ALL.unsigned("sscop.type", "PDU type")
            .at(-4, 1)
            .mask(0x0F)
            .hex()
            .labels(typeLabels())
            .clause("Q.2110 7.1, Table 2")
            .declare("Which of the 15 PDUs this is");
    public static final Field N_SQ = ALL.unsigned("sscop.sq", "N(SQ)")
            .at(-5, 1)
            .clause("Q.2110 7.5 h")
            .declare("Connection sequence number, by which a repeated BGN, RS or ER is told from a new one");
    public static final Field N_MR = ALL.unsigned("sscop.mr", "N(MR)")
            .at(-3, 3)
            .clause("Q.2110 7.5 e")
            .declare("Credit: the first SD number that the sender of this PDU will not accept");
    public static final Field N_S = ALL.unsigned("sscop.s", "N(S)")
            .at(-3, 3)
            .clause("Q.2110 7.5 a")
            .declare("The number of this SD or, in a POLL, of the next new SD");
    public static final Field N_PS = ALL.unsigned("sscop.ps", "N(PS)")
            .at(-7, 3)
            .clause("Q.2110 7.5 c")
            .declare("The number of this POLL or, in a STAT, of the POLL that it answers");
    public static final Field N_R = ALL.unsigned("sscop.r", "N(R)")
            .at(-3, 3)
            .clause("Q.2110 7.5 d")
            .declare("The next SD expected in sequence, which acknowledges all before it");
    public static final Field ELEMENT = ALL.unsigned("sscop.stat.s", "List element")
            .at(1, 3)
            .clause("Q.2110 7.2.5")
            .declare("An SD number at which a run of missing or of received SDs starts");
    public static final Field PAD_LENGTH = ALL.unsigned("sscop.pad_length", "Pad length")
            .at(-4, 1)
            .mask(0xC0)
            .clause("Q.2110 7.2.2")
            .declare("PL: how many octets of padding precede the trailer");
    public static final Field SOURCE = ALL.text("sscop.source", "Source")
            .clause("Q.2110 7.5 g")
            .declare("Who released the connection: User or SSCOP");
    public static final Field SOURCE_BIT = ALL.flag("sscop.source_bit", "S")
            .at(-4, 1)
            .mask(0x10)
            .clause("Q.2110 7.5 g")
            .declare("Set when SSCOP itself, and not its user, released the connection");
    public static final Field DATA = ALL.bytes("sscop.data", "Information")
            .clause("Q.2110 7.5 b")
            .declare("The message unit of an SD, UD or MD");
    public static final Field UU = ALL.bytes("sscop.uu", "SSCOP-UU")
            .clause("Q.2110 7.5 f")
            .declare("User-to-user information in a BGN, BGAK, BGREJ, END or RS");
    public static final Field LENGTH = ALL.unsigned("sscop.len", "Length")
            .unit("bytes")
            .clause("Q.2110 7.2.4")
            .declare("The length of the information or SSCOP-UU field");
    public static final Field PAD = ALL.bytes("sscop.pad", "Padding")
            .clause("Q.2110 7.2.2")
            .declare("Filler of any value that makes the PDU a multiple of 4 octets");
    public static final Field RESERVED = ALL.unsigned("sscop.reserved", "Reserved")
            .hex()
            .clause("Q.2110 7.2.3")
            .declare("Octets that are sent as zero and ignored on receipt");
    public static final Field RESERVED_BITS = ALL.unsigned("sscop.reserved_bits", "Reserved bits")
            .at(-4, 1)
            .hex()
            .clause("Q.2110 7.2.3")
            .declare("The bits of the type octet that this PDU does not use, in their places");

    static final Field STAT_N_PS = N_PS.at(-11);
    /** Where STAT and USTAT have their credit. */
    static final Field STATUS_N_MR = N_MR.at(-7);

    static final String SOURCE_USER = "User";
    static final String SOURCE_SSCOP = "SSCOP";

    private SscopFields() {}

    private static Labels typeLabels() {
        Labels labels = TYPE_NAMES;
        for (var title : TYPE_TITLES.all().entrySet()) {
            labels = labels.alias(title.getKey(), title.getValue());
        }
        return labels;
    }
}
