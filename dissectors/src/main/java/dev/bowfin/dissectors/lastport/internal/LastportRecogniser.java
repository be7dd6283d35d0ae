package dev.bowfin.dissectors.lastport.internal;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.CHECKSUMMED;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.CUR_VERSION;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.LENGTH;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SOURCE_NODE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.VERSION;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.packet.Recogniser;
import dev.bowfin.dissectors.packet.Sample;

/**
 * Knows LASTport by inner lengths that add up to MESSAGE_LEN, its version, the checksum and a steady node address.
 * MESSAGE_LEN alone counts for nothing, since many protocols start with their length.
 */
final class LastportRecogniser implements Recogniser {
    private static final int INNER_LENGTHS = 24;
    private static final int KNOWN_VERSION = 40;
    private static final int CHECKSUM = 32;
    private static final int SAME_NODE = 16;

    /** The most by which MESSAGE_LEN may exceed the fields: padding and a checksum. */
    private static final int MOST_SPARE = 7;

    private static final int NODE = 0;

    @Override
    public int weigh(Sample sample) {
        Bytes message = sample.bytes();
        if (!message.has(0, MessageKind.RUN_HEADER) && sample.snapped()) {
            return 0;
        }
        MessageKind kind = MessageKind.of(message);
        if (kind == null || !message.has(0, MessageKind.CIRCUIT_HEADER) || !fits(sample)) {
            return FOREIGN;
        }
        long node = SOURCE_NODE.read(message);
        boolean sameNode = sample.own(NODE) == node;
        sample.note(NODE, node);
        int weight = weighBody(sample, kind);
        return weight == 0 ? 0 : weight + (sameNode ? SAME_NODE : 0);
    }

    private static boolean fits(Sample sample) {
        Bytes message = sample.bytes();
        int length = LENGTH.readInt(message);
        return (sample.isFilledBy(length)
                        || (CHECKSUMMED.isSet(message)
                                && sample.isFilledBy(ChecksumForm.SPECIFICATION.wireLength(length))))
                // Where a node has its address, a DNS query has counts of zero.
                && SOURCE_NODE.read(message) >>> Short.SIZE != 0
                && LastportMessage.fault(message, sample.wireLength()) == null;
    }

    private static int weighBody(Sample sample, MessageKind kind) {
        Bytes message = sample.bytes();
        int used = LastportMessage.used(message, kind);
        int weight = 0;
        if (LastportMessage.hasTail(message, kind) && LENGTH.readInt(message) - used <= MOST_SPARE) {
            weight += INNER_LENGTHS;
        }
        Field version = kind.isSolicitation() ? CUR_VERSION : VERSION;
        if (kind.layout().nodeNameAt() > 0
                && version.fits(message, 0)
                && version.read(message) == LastportMessage.PROTOCOL_VERSION) {
            weight += KNOWN_VERSION;
        }
        if (CHECKSUMMED.isSet(message) && !sample.snapped() && ChecksumForm.of(message, used) != ChecksumForm.BAD) {
            weight += CHECKSUM;
        }
        return weight;
    }
}
