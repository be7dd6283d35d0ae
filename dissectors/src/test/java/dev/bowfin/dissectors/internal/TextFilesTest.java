package dev.bowfin.dissectors.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.nio.charset.Charset;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TextFilesTest {
    private static final String TEXT = "send \u201cGröße\u201d\nclose\n";

    @ParameterizedTest
    @CsvSource({
        "UTF-8,false",
        "UTF-8,true",
        "UTF-16LE,true",
        "UTF-16LE,false",
        "UTF-16BE,true",
        "UTF-16BE,false",
        "windows-1252,false"
    })
    void everyUsualEncodingAndLineEndingReadsAlike(String charset, boolean marked) {
        for (String ending : List.of("\n", "\r\n", "\r")) {
            String saved = (marked ? "\uFEFF" : "") + TEXT.replace("\n", ending);
            assertThat(TextFiles.decode(saved.getBytes(Charset.forName(charset))))
                    .isEqualTo(TEXT);
        }
    }

    @Test
    void refusesBinaryAndHugeFiles() {
        assertThatThrownBy(() -> TextFiles.read(new ByteArrayInputStream(new byte[8]), "a"))
                .hasMessageContaining("not a text file");
        assertThatThrownBy(() -> TextFiles.read(new ByteArrayInputStream(new byte[TextFiles.MAX_SIZE + 1]), "a"))
                .hasMessageContaining("16 MiB");
    }
}
