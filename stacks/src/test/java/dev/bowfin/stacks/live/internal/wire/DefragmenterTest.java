package dev.bowfin.stacks.live.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class DefragmenterTest {
    private static final String STATIONS = "020000000002 020000000001";
    private static final String HOSTS = "20010db8000000000000000000000001 20010db8000000000000000000000002";

    private final Defragmenter defragmenter = new Defragmenter();

    @Test
    void ipv4FragmentsJoinInAnyOrder() {
        assertThat(add("0800 4500 0016 0007 0001 4024 f6b8 c0000201 c0000202 090a 0000", 0))
                .isNull();
        assertThat(add("0800 4500 001c 0007 2000 4024 d6b3 c0000201 c0000202 0102030405060708", 0))
                .contains("c0000201c0000202" + "0102030405060708090a");
    }

    @Test
    void ipv6FragmentsJoinUnlessOneIsStale() {
        String first = "86dd 60000000 0010 2c40" + HOSTS + "2400 0001 00000007 0102030405060708";
        String last = "86dd 60000000 000a 2c40" + HOSTS + "2400 0008 00000007 090a";
        assertThat(add(first, 0)).isNull();
        assertThat(add(last, 60_000_000_000L)).isNull();
        assertThat(add(first, 60_000_000_000L)).contains("000a2440" + HOSTS.replace(" ", "") + "0102030405060708090a");
    }

    private @Nullable String add(String hex, long now) {
        Bytes whole = defragmenter.add(Bytes.of(HexFormat.of().parseHex((STATIONS + hex).replace(" ", ""))), now);
        return whole == null ? null : whole.toString();
    }
}
