package dev.bowfin.dissectors.filter;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.testing.Dissect;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FilterTest {
    private final Packet packet = Dissect.message("data", "48656c6c6f00ff");

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "data",
                "frame.len == 7 and not frame.comment",
                "3 < frame.len <= 7",
                "frame.len in {1, 5..9}",
                "frame.len-2 == {1 + 4} * 1",
                "frame[0:2] == 48:65 && frame[-1] == ff && frame[0] & 0x40",
                "data contains “ell” and data matches \"^hel+o\\\\x00\"",
                "len(data#1) == 7 and upper(frame.protocols) == \"DATA\"",
                "frame.time == \"1970-01-01T00:00:00Z\" and frame.time_relative < 0.5"
            })
    void matches(String text) {
        assertThat(Filter.compile(text, Catalog.standard()).matcher()).accepts(packet);
    }

    @ParameterizedTest
    @ValueSource(strings = {"frame.len != 7", "frame.comment != \"x\"", "frame[7]", "data xor frame", "data#2"})
    void doesNotMatch(String text) {
        assertThat(Filter.compile(text, Catalog.standard()).matcher()).rejects(packet);
    }
}
