package dev.bowfin.dissectors.xtp.internal;

import dev.bowfin.dissectors.Bytes;
import java.util.List;

/** Packets written out from the specification's field lists, without the encoder. */
final class XtpVectors {
    static final String FIRST = """
            0000000000000001 004000220000002d e75d000000000001 0000000000010000
            00102401c0000202 c00002011b589c40 0018040100000578 000f4240000036b0
            001e848000006d60 68656c6c6f""";
    static final String TCNTL = """
            8000000000000001 0000002500000038 8ab3000000000000 0000000000000000
            000000000000002d 000000000001002d 0000000100000000 8000000000000002
            0018040100000578 000f4240000036b0 001e848000006d60""";
    static final String TAGGED =
            "8000000000000002 000500200000000b a9e7000000000001 000000000000002d 1122334455667788 616263";
    static final String UNCHECKED = "8000000000000002 4000002000000003 3fa1000000000001 0000000000000038 616263";
    static final String CNTL = """
            8000000000000001 0000002100000014 7f57000000000000 0000000000000000
            0000000000000038 0000000000010038 00000001""";
    static final String ECNTL = """
            8000000000000001 0000002300000038 6f36000000000000 0000000000000000
            0000000000000190 0000000000010190 0000000200000002 0000000000000258
            0000000000000320 0000000000000384 000000000000044c""";
    static final String JOIN = """
            0000000000000000 0800002600000018 63ee000000000000 8000000000000002
            00102401ef010203 c00002021b581b58 0008060000000000""";
    static final String JCNTL = """
            0000000000000000 0800002700000038 63cc000000000000 0000000000000000
            0000000000000000 0000000000010000 0000000000000000 8000000000000002
            00102401ef010203 c00002021b581b58 0008060000000000""";
    static final String DIAG = """
            8000000000000001 0000002800000013 52a5000000000001 0000000000010000
            0000000100000001 4e6f206c69737465 6e6572""";
    static final List<String> ALL = List.of(FIRST, TCNTL, TAGGED, UNCHECKED, CNTL, ECNTL, JOIN, JCNTL, DIAG);

    private XtpVectors() {}

    /** A packet with the given type byte and payload, a fitting dlen and no checksum. */
    static Bytes packet(int ptype, String payload) {
        Bytes body = Bytes.hex(payload);
        return Bytes.zeros(32 + body.length())
                .put(7, 1, 1)
                .put(11, 1, ptype)
                .put(12, 4, body.length())
                .put(32, body);
    }
}
