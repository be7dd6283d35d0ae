package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import java.util.zip.CRC32;

/** The CRC-32 with polynomial 04C11DB7, in the bit orders of Ethernet and of AAL5. */
final class Crc {
    private static final ThreadLocal<CRC32> REFLECTED = ThreadLocal.withInitial(CRC32::new);
    private static final int[] TABLE = table();

    private Crc() {}

    static long ethernet(Bytes bytes, int at, int length) {
        CRC32 crc = REFLECTED.get();
        crc.reset();
        crc.update(bytes.array(), bytes.offset() + at, length);
        return crc.getValue();
    }

    /** Most significant bit first (I.363.5 9.2.1.2). FDDI and Token Ring have the same. */
    static long aal5(Bytes bytes, int at, int length) {
        int crc = -1;
        int i = at;
        for (; i <= at + length - 4; i += 4) {
            crc ^= bytes.s32(i);
            crc = TABLE[768 + (crc >>> 24)]
                    ^ TABLE[512 + (crc >>> 16 & 0xFF)]
                    ^ TABLE[256 + (crc >>> 8 & 0xFF)]
                    ^ TABLE[crc & 0xFF];
        }
        for (; i < at + length; i++) {
            crc = crc << 8 ^ TABLE[crc >>> 24 ^ bytes.u8(i)];
        }
        return Integer.toUnsignedLong(~crc);
    }

    /** Entry {@code 256 * n + b} is the remainder of byte b followed by n zero bytes. */
    private static int[] table() {
        int[] table = new int[1024];
        for (int i = 0; i < table.length; i++) {
            int crc = i < 256 ? i << 24 : table[i - 256];
            for (int bit = 0; bit < 8; bit++) {
                crc = crc << 1 ^ (crc < 0 ? 0x04C11DB7 : 0);
            }
            table[i] = crc;
        }
        return table;
    }
}
