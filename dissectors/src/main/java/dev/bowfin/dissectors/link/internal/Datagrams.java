package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.InternetChecksum;

/** Tells by its own header what a payload is that nothing announces. */
public final class Datagrams {
    private static final int MOST_TUNNEL_HEADERS = 64;

    private Datagrams() {}

    /** The EtherType of a whole IP datagram or HIPPI-FP packet that starts here and fits in this length; otherwise 0. */
    public static int type(Bytes bytes, int at, int length) {
        int ip = ipType(bytes, at, length);
        return ip != 0 || !HippiFp.fills(bytes, at, length) ? ip : HippiFp.ETHER_TYPE;
    }

    /** Whether an IP datagram starts behind a few headers and runs to the very end of these bytes. */
    public static boolean endsInOne(Bytes bytes) {
        for (int at = 0; at <= MOST_TUNNEL_HEADERS && bytes.has(at, Ipv4.HEADER); at += 2) {
            int rest = bytes.length() - at;
            if (bytes.u8(at) == 0x45
                    ? bytes.u16(at + 2) == rest
                    : bytes.u8(at) >> 4 == 6 && bytes.u16(at + 4) == rest - Ipv6.HEADER) {
                return true;
            }
        }
        return false;
    }

    static int ipType(Bytes bytes, int at, int length) {
        if (!bytes.has(at, Ipv4.HEADER)) {
            return 0;
        }
        int header = 4 * (bytes.u8(at) & 0xF);
        int total = bytes.u16(at + 2);
        if (bytes.u8(at) >> 4 == 4
                && header >= Ipv4.HEADER
                && header <= total
                && total <= length
                && bytes.has(at, header)) {
            // Offloading may have left the checksum out.
            return total == length || InternetChecksum.sum(bytes, at, header) == InternetChecksum.VALID
                    ? Numbers.IPV4
                    : 0;
        }
        int rest = length - Ipv6.HEADER - bytes.u16(at + 4);
        return bytes.u8(at) >> 4 == 6 && rest >= 0 && rest <= Ethernet.FCS_SIZE + 2 ? Numbers.IPV6 : 0;
    }
}
