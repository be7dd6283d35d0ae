package dev.bowfin.dissectors.sscop.internal;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.Labels;

/** Q.2931's header, the header of its information elements, and the contents that say who called and why it ended. */
final class Q2931Fields {
    static final FieldSet ALL = new FieldSet(Q2931Protocol.NAME, "Q.2931 signalling", "Q.2931");

    static final Field DISCRIMINATOR = ALL.unsigned("q2931.disc", "Protocol discriminator")
            .at(0, 1)
            .hex()
            .labels(Labels.from(0x09, "Q.2931").and(0xF0, "PNNI"))
            .declare("Which signalling protocol this is");
    static final Field REFERENCE_LENGTH = ALL.unsigned("q2931.call_ref_len", "Call reference length")
            .at(1, 1)
            .mask(0x0F)
            .declare("The octets in the call reference, always 3");
    static final Field REFERENCE_FLAG = ALL.flag("q2931.call_ref_flag", "Call reference flag")
            .at(2, 1)
            .mask(0x80)
            .declare("Set in a message to the side that chose the call reference");
    static final Field REFERENCE = ALL.bytes("q2931.call_ref", "Call reference")
            .at(2, 3)
            .declare("The call that the message is about, without the flag; 0 stands for all calls");
    static final Field MESSAGE_TYPE = ALL.unsigned("q2931.message_type", "Message type")
            .at(5, 1)
            .hex()
            .labels(Q2931Labels.MESSAGES)
            .declare("What the message does");
    static final Field INSTRUCTION = ALL.unsigned("q2931.message_type_ext", "Message instruction")
            .at(6, 1)
            .hex()
            .declare("What a receiver that does not know the message is to do");
    static final Field FLAG = ALL.flag("q2931.message_flag", "Follow the action indicator")
            .at(6, 1)
            .mask(0x10)
            .declare("Set when the action indicator replaces the usual error handling");
    static final Field ACTION = ALL.unsigned("q2931.message_action_indicator", "Action indicator")
            .at(6, 1)
            .mask(0x03)
            .labels(Labels.from(0, "Clear call", "Discard and ignore", "Discard and report status"))
            .declare("The error handling that the sender asks for");
    static final Field MESSAGE_LENGTH = ALL.unsigned("q2931.message_len", "Message length")
            .at(7, 2)
            .unit("bytes")
            .declare("The length of the information elements together");

    static final Field ELEMENT = ALL.unsigned("q2931.information_element", "Information element")
            .at(0, 1)
            .hex()
            .labels(Q2931Labels.ELEMENTS)
            .declare("The identifier of an information element");
    static final Field ELEMENT_INSTRUCTION = ALL.unsigned("q2931.information_element.extension", "Instruction")
            .at(1, 1)
            .hex()
            .declare("The element's coding standard and error handling");
    static final Field ELEMENT_LENGTH = ALL.unsigned("q2931.information_element.length", "Length")
            .at(2, 2)
            .unit("bytes")
            .declare("The length of the element's contents");
    static final Field CONTENTS =
            ALL.bytes("q2931.information_element.data", "Contents").declare("The element's contents");

    static final Field CAUSE_LOCATION = ALL.unsigned("q2931.cause.location", "Location")
            .at(0, 1)
            .mask(0x0F)
            .hex()
            .declare("Where the cause arose; 0 is the user");
    static final Field CAUSE = ALL.unsigned("q2931.cause.value", "Cause value")
            .at(1, 1)
            .mask(0x7F)
            .hex()
            .labels(Q2931Labels.CAUSES)
            .declare("Why the call was cleared or the message sent");
    static final Field CALL_STATE = ALL.unsigned("q2931.call_state", "Call state")
            .at(0, 1)
            .mask(0x3F)
            .hex()
            .declare("The number of the call's state at the sender");
    static final Field VPCI =
            ALL.unsigned("q2931.conn_id.vpci", "VPCI").at(1, 2).declare("The virtual path given to the call");
    static final Field VCI =
            ALL.unsigned("q2931.conn_id.vci", "VCI").at(3, 2).declare("The virtual channel given to the call");
    static final Field ENDPOINT = ALL.unsigned("q2931.endpoint_reference.identifier_value", "Endpoint reference")
            .at(1, 2)
            .mask(0x7FFF)
            .declare("The party of a point-to-multipoint call");
    static final Field NUMBER_PLAN = ALL.unsigned("q2931.number.plan", "Numbering plan")
            .at(0, 1)
            .mask(0x0F)
            .hex()
            .labels(Labels.from(0, "Unknown", "E.164", "NSAP").and(9, "Private"))
            .declare("The form of a calling or called party number");
    static final Field NUMBER_DIGITS = ALL.text("q2931.number.string", "Number").declare("An E.164 party number");
    static final Field NUMBER_BYTES =
            ALL.bytes("q2931.number.bytes", "Number").declare("A party number of another plan, such as an ATM address");

    private Q2931Fields() {}
}
