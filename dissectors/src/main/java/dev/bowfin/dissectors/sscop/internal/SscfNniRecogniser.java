package dev.bowfin.dissectors.sscop.internal;

import dev.bowfin.dissectors.packet.Recogniser;
import dev.bowfin.dissectors.packet.Sample;
import java.util.Set;

/**
 * Knows SSCF-NNI by a status as SSCOP-UU, or by the proving of a link. Other statuses could as well be a user's small
 * numbers.
 */
final class SscfNniRecogniser implements Recogniser {
    private static final int IN_SERVICE = 3;
    private static final int NORMAL = 4;
    private static final int EMERGENCY = 5;

    private static final int AS_UU = 32;
    private static final int PROVING = 24;

    private static final int LAST = 0;

    @Override
    public Set<String> carriers() {
        return Set.of(SscopFields.ALL.root().name());
    }

    @Override
    public int weigh(Sample sample) {
        long status =
                sample.bytes().has(0, SscfNniProtocol.LENGTH) ? sample.bytes().u32(0) : 0;
        if (!SscfNniProtocol.isStatus(status)) {
            return FOREIGN;
        }
        long last = sample.own(LAST);
        sample.note(LAST, status);
        PduType type = SscopProtocol.validType(sample.carrier());
        if (type != null && type.body() == PduType.Body.UU) {
            return AS_UU;
        }
        boolean proving = last == NORMAL || last == EMERGENCY;
        return proving && (status == last || status == IN_SERVICE) ? PROVING : last == 0 ? 1 : 0;
    }
}
