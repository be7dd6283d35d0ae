package dev.bowfin.stacks.live.internal.endpoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Source;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileInboxTest {
    @TempDir
    Path folder;

    @Test
    void aFileGetsItsNameOnlyWhenWholeAndInterleavedOnesStayApart() throws IOException {
        Path file = Files.writeString(folder.resolve("in"), "old");
        Files.writeString(folder.resolve("in.2"), "not ours");
        List<String> told = new ArrayList<>();
        try (FileInbox inbox = new FileInbox(file, (name, size) -> told.add(name.getFileName() + " " + size))) {
            Inbox.Item first = inbox.open();
            Inbox.Item second = inbox.open();
            Inbox.Item broken = inbox.open();
            first.write(3, Bytes.utf8("def"));
            second.write(0, Bytes.utf8("xy"));
            broken.write(0, Bytes.utf8("lost"));
            broken.abandon();
            first.write(0, Bytes.utf8("abcd"));
            assertThat(file).hasContent("old");
            first.finish();
            inbox.open().write(0, Bytes.utf8("never finished"));
            second.finish();
            inbox.open().finish();
        }
        assertThat(told).containsExactly("in 6", "in.3 2", "in.4 0");
        assertThat(file).hasContent("abcdef");
        assertThat(folder.resolve("in.3")).hasContent("xy");
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("in", "in.2", "in.3", "in.4");
    }

    @Test
    void shuffledPartsLargerThanTheBufferArriveExact() {
        Bytes data = Source.pattern(3_000_000).read(0, 3_000_000);
        List<Integer> starts = new ArrayList<>(
                IntStream.range(0, 10).map(i -> 300_000 * i).boxed().toList());
        Collections.shuffle(starts, new Random(2));
        try (FileInbox inbox = new FileInbox(folder.resolve("in"), (name, size) -> {})) {
            Inbox.Item item = inbox.open();
            starts.forEach(start -> item.write(start, data.slice(start, 300_000)));
            item.finish();
        }
        assertThat(folder.resolve("in")).hasBinaryContent(data.toArray());
    }

    @Test
    void aMissingFolderIsReportedBeforeAnythingArrives() {
        assertThatThrownBy(() -> new FileInbox(folder.resolve("none/in"), (name, size) -> {}))
                .hasMessageContaining("Create the folder");
    }
}
