package dev.bowfin.stacks.live.internal.wire;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.InternetChecksum;
import dev.bowfin.dissectors.link.internal.Framing;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.engine.internal.RangeSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Puts the IP fragments of a live link together (RFC 791 3.2, RFC 8200 4.5). Those of a trace stay in its file. */
final class Defragmenter {
    private static final int IP = 14;
    private static final int IPV4 = 0x0800;
    private static final int IPV6 = 0x86DD;
    private static final int FRAGMENT_HEADER = 44;
    private static final int LARGEST = 65_535 - 20;

    /** A datagram is given up after this many later fragments, long before its identification can come round again. */
    private static final int MOST_BETWEEN = 512;

    private static final long LONGEST_WAIT = 15_000_000_000L;

    private final Map<Key, Datagram> pending = new LinkedHashMap<>();
    private long count;

    private record Key(Address from, Address to, int protocol, long identification) {}

    private record Fragment(Key key, int offset, boolean more, Bytes data) {}

    /** An Ethernet frame as it came if it holds no fragment, one with the datagram that it completes, or else null. */
    @Nullable
    Bytes add(Bytes frame, long now) {
        Fragment fragment = !frame.has(0, IP + 20)
                ? null
                : frame.u16(12) == IPV4 ? ofIpv4(frame) : frame.u16(12) == IPV6 ? ofIpv6(frame) : null;
        if (fragment == null || fragment.offset + fragment.data.length() > LARGEST) {
            return frame;
        }
        count++;
        pending.values().removeIf(each -> count - each.first > MOST_BETWEEN || now - each.started > LONGEST_WAIT);
        Key key = fragment.key;
        Bytes whole =
                pending.computeIfAbsent(key, any -> new Datagram(count, now)).add(fragment);
        if (whole == null) {
            return null;
        }
        pending.remove(key);
        return Framing.ipOnEthernet(frame.number(6, 6), frame.number(0, 6), key.from, key.to, key.protocol, whole);
    }

    private static @Nullable Fragment ofIpv4(Bytes frame) {
        int header = 4 * (frame.u8(IP) & 0xF);
        int length = frame.u16(IP + 2);
        int word = frame.u16(IP + 6);
        if ((word & 0x3FFF) == 0
                || length <= header
                || !frame.has(IP, length)
                || InternetChecksum.fold(InternetChecksum.sum(frame, IP, header)) != InternetChecksum.VALID) {
            return null;
        }
        Key key = new Key(
                Address.ipv4(frame.u32(IP + 12)),
                Address.ipv4(frame.u32(IP + 16)),
                frame.u8(IP + 9),
                frame.u16(IP + 4));
        return new Fragment(key, 8 * (word & 0x1FFF), (word & 0x2000) != 0, frame.slice(IP + header, length - header));
    }

    private static @Nullable Fragment ofIpv6(Bytes frame) {
        int length = frame.u16(IP + 4);
        int at = IP + 40;
        if (frame.u8(IP + 6) != FRAGMENT_HEADER || length <= 8 || !frame.has(at, length)) {
            return null;
        }
        Key key = new Key(ipv6(frame, IP + 8), ipv6(frame, IP + 24), frame.u8(at), frame.u32(at + 4));
        int word = frame.u16(at + 2);
        return new Fragment(key, word & 0xFFF8, (word & 1) != 0, frame.slice(at + 8, length - 8));
    }

    private static Address ipv6(Bytes frame, int at) {
        return new Address(Address.Kind.IPV6, frame.u64(at), frame.u64(at + 8), Address.NO_PORT);
    }

    private static final class Datagram {
        private final long first;
        private final long started;
        private final Map<Integer, Bytes> parts = new HashMap<>();
        private final RangeSet held = new RangeSet();
        private int length = -1;

        Datagram(long first, long started) {
            this.first = first;
            this.started = started;
        }

        /** The whole, once there is one. A fragment that overlaps another is a copy or a fault, and is passed over. */
        @Nullable
        Bytes add(Fragment fragment) {
            int end = fragment.offset + fragment.data.length();
            if (!held.containsAny(fragment.offset, end)) {
                held.add(fragment.offset, end);
                parts.put(fragment.offset, fragment.data.copy());
                length = fragment.more ? length : end;
            }
            if (held.size() != length || held.end() != length) {
                return null;
            }
            Bytes whole = Bytes.zeros(length);
            parts.forEach(whole::put);
            return whole;
        }
    }
}
