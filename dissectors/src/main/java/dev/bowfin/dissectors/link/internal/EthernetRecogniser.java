package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.InternetChecksum;
import dev.bowfin.dissectors.packet.Binding.Selector;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.dissectors.packet.Recogniser;
import dev.bowfin.dissectors.packet.Sample;
import java.util.Set;

/** Knows Ethernet frames in UDP, as SIMH and QEMU send them, by a payload that bears out its type. */
final class EthernetRecogniser implements Recogniser {
    /** A type that names a protocol which knows the payload too. */
    private static final int TYPE = 16;

    private static final int LIKELY = 32;

    private static final int TAG = 4;
    private static final int ARP = 0x0806;

    /** Ethernet, IPv4 and their address lengths, and the first byte of the operation. */
    private static final long ARP_START = 0x0001_0800_0604_00L;

    private static final int BROADCAST = 0xFFFFFF;
    private static final int DEC_GROUPS = 0xAB0000;
    private static final int MORE_DEC_GROUPS = 0x09002B;

    private static final int SOURCE = 0;

    @Override
    public Set<String> carriers() {
        return Set.of(Udp.NAME);
    }

    @Override
    public int weigh(Sample sample) {
        Bytes frame = sample.bytes();
        if (!frame.has(0, Ethernet.HEADER)) {
            return sample.snapped() ? 0 : FOREIGN;
        }
        long source = frame.number(6, 6);
        if ((frame.u8(6) & 1) != 0 || source == 0) {
            return FOREIGN;
        }
        int at = Ethernet.HEADER;
        while (frame.has(at, TAG) && isTag(frame.u16(at - 2))) {
            at += TAG;
        }
        int type = frame.u16(at - 2);
        int weight = weighPayload(sample, type, at);
        if (weight <= 0 && type >= Numbers.FIRST_ETHER_TYPE && Numbers.ETHER_TYPES.name(type) != null) {
            // Nothing here can check this payload, so the addresses must speak.
            int prefix = frame.u24(0);
            boolean group = prefix == BROADCAST || prefix == DEC_GROUPS || prefix == MORE_DEC_GROUPS;
            boolean reply = sample.peer(SOURCE) == frame.number(0, 6) && sample.peer(SOURCE) != 0;
            weight = group || reply ? LIKELY : sample.own(SOURCE) == 0 ? 1 : 0;
        }
        sample.note(SOURCE, source);
        return weight;
    }

    private static boolean isTag(int type) {
        return type == 0x8100 || type == 0x88A8 || type == 0x9100;
    }

    private static int weighPayload(Sample sample, int type, int at) {
        Bytes frame = sample.bytes();
        int length = sample.wireLength() - at;
        if (type < Numbers.FIRST_ETHER_TYPE) {
            boolean fits = type == length || (type < length && sample.wireLength() == Framing.MIN_ETHERNET);
            return fits && Llc.startsSnap(frame, at) ? LIKELY : FOREIGN;
        }
        if (type == Numbers.IPV4 || type == Numbers.IPV6) {
            if (Datagrams.ipType(frame, at, length) != type) {
                return FOREIGN;
            }
            boolean checked = type == Numbers.IPV4
                    && InternetChecksum.sum(frame, at, 4 * (frame.u8(at) & 0xF)) == InternetChecksum.VALID;
            return checked ? PROOF : LIKELY;
        }
        if (type == ARP) {
            return frame.has(at, Long.BYTES) && frame.u64(at) >>> Byte.SIZE == ARP_START ? PROOF : FOREIGN;
        }
        Protocol named = sample.carrier().packet().dissection().decodeAs().protocol(Selector.ETHER_TYPE, type);
        Recogniser inner = named == null || named instanceof Ethernet
                ? null
                : named.recogniser().orElse(null);
        if (inner == null) {
            return FOREIGN;
        }
        // Fill of zeros may stand between the type and the message (ST A.4.2).
        int weight = sample.weighPayload(inner, at);
        if (weight < 0 && frame.has(at, Long.BYTES) && frame.u64(at) == 0) {
            weight = sample.weighPayload(inner, at + Long.BYTES);
        }
        return weight > 1 ? TYPE + weight : 0;
    }
}
