package dev.bowfin.stacks.sscop.internal;

/** The codes of MAA-ERROR.indication (Annex A). E, for END, is listed there but arises in no state. */
public enum ErrorCode {
    A("unexpected SD"),
    B("unexpected BGN"),
    C("unexpected BGAK"),
    D("unexpected BGREJ"),
    F("unexpected ENDAK"),
    G("unexpected POLL"),
    H("unexpected STAT"),
    I("unexpected USTAT"),
    J("unexpected RS"),
    K("unexpected RSAK"),
    L("unexpected ER"),
    M("unexpected ERAK"),
    O("no answer after MaxCC transmissions"),
    P("Timer_NO-RESPONSE expired"),
    Q("N(S) error in an SD or POLL"),
    R("N(PS) error in a STAT"),
    S("N(R) or list error in a STAT"),
    T("N(R) or list error in a USTAT"),
    U("PDU length violation"),
    V("SDs must be retransmitted"),
    W("lack of credit"),
    X("credit obtained");

    private final String condition;

    ErrorCode(String condition) {
        this.condition = condition;
    }

    public String condition() {
        return condition;
    }

    /** Such as "error P (Timer_NO-RESPONSE expired)". */
    public String described() {
        return "error " + name() + " (" + condition + ")";
    }
}
