package dev.bowfin.app.receive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.SignalType;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReceptionTest {
    @TempDir
    Path folder;

    private final Heard heard = new Heard();

    @Test
    void aFileGetsItsNameOnlyWhenWholeAndInterleavedOnesStayApart() throws IOException {
        Path file = Files.writeString(folder.resolve("in"), "old");
        Files.writeString(folder.resolve("in.2"), "not ours");
        try (Reception reception = saving(false)) {
            Inbox.Item first = reception.open();
            Inbox.Item second = reception.open("write");
            first.write(3, Bytes.utf8("def"));
            second.write(0, Bytes.utf8("xy"));
            first.write(0, Bytes.utf8("abcd"));
            assertThat(file).hasContent("old");
            first.finish();
            second.finish();
            reception.open().finish();
            assertThat(reception.problem()).isEmpty();
        }
        assertThat(files()).isEqualTo(Map.of("in", "abcdef", "in.2", "not ours", "in.3", "xy", "in.4", ""));
    }

    @Test
    void whatIsNotWholeIsKeptWithItsGapsAndReplacesNothing() throws IOException {
        Files.writeString(folder.resolve("in"), "old");
        Reception reception = saving(false);
        try (reception) {
            Inbox.Item item = reception.open();
            item.write(2, Bytes.utf8("cdXXg"));
            item.withdraw(4, 6);
            item.abandon("The peer is gone", 10);
            reception.open().write(0, Bytes.utf8("under way"));
        }
        assertThat(files())
                .containsAllEntriesOf(
                        Map.of("in", "old", "in.incomplete", "\0\0cd\0\0g", "in.2.incomplete", "under way"))
                .hasSize(5);
        ObjectMapper json = new ObjectMapper();
        assertThat(json.readTree(folder.resolve("in.incomplete.json").toFile())).isEqualTo(json.readTree("""
                {"kind": "stream", "complete": false, "cause": "The peer is gone", "bytes": 3, "sent": 10,
                 "gaps": [[0, 2], [4, 2], [7, 3]]}"""));
        assertThat(reception.problem().orElseThrow())
                .hasMessageContainingAll(
                        "The peer is gone",
                        "lacks 2 bytes at offset 0, 2 bytes at offset 4, 3 bytes at offset 7",
                        "in.incomplete",
                        "2 payloads");
    }

    @Test
    void anEngineThatFinishesOverAHoleOrTakesItsWordBackLeavesNoWholeFile() throws IOException {
        try (Reception reception = saving(false)) {
            Inbox.Item holed = reception.open();
            holed.write(1, Bytes.utf8("b"));
            assertThatThrownBy(holed::finish).isInstanceOf(Problem.class);
            Inbox.Item early = reception.open();
            early.write(0, Bytes.utf8("a"));
            early.finish();
            early.retract("More came", 2);
        }
        assertThat(files())
                .containsOnlyKeys("in.incomplete", "in.incomplete.json", "in.2.incomplete", "in.2.incomplete.json");
        assertThat(heard.lost).hasSize(2);
    }

    @Test
    void otherKindsStayOutOfTheStreamsWayAndOutOfAnEarlierRuns() throws IOException {
        for (String run : List.of("first", "second")) {
            try (Reception reception = saving(false)) {
                for (String kind : List.of("put", "ud", "put", "stream")) {
                    Inbox.Item item = reception.open(kind);
                    item.write(0, Bytes.utf8(run + " " + kind));
                    item.finish();
                }
            }
        }
        assertThat(files())
                .containsAllEntriesOf(
                        Map.of("in", "second stream", "in.put/000002", "first put", "in.ud.2/000001", "second ud"))
                .hasSize(7);
    }

    @Test
    void eachMessageGetsAFileWithItsTags() throws IOException {
        try (Reception reception = saving(true)) {
            Inbox.Item item = reception.open();
            item.tag(0, 7);
            item.write(0, Bytes.utf8("one"));
            item.endMessage(3);
            item.write(3, Bytes.utf8("tw"));
            item.tag(5, -1);
            item.write(5, Bytes.utf8("o"));
            item.endMessage(6);
            item.write(8, Bytes.utf8("ree"));
            item.endMessage(11);
            item.write(11, Bytes.utf8("fo"));
            item.abandon("Cut off", 0);
        }
        assertThat(files())
                .containsAllEntriesOf(Map.of(
                        "in.messages/000001", "one",
                        "in.messages/000001.tags", "0 7\n",
                        "in.messages/000002", "two",
                        "in.messages/000002.tags", "2 18446744073709551615\n",
                        "in.messages/000003.incomplete", "\0\0ree",
                        "in.messages/000004.incomplete", "fo",
                        "in.incomplete", "onetwo\0\0reefo"))
                .hasSize(10);
    }

    @Test
    void aFullDiskFailsTheWriteThatMeetsIt() throws IOException {
        Path file = folder.resolve("in");
        try (Reception reception = new Reception(new Store("in", file, false, new SmallDisk(5)), heard)) {
            Inbox.Item item = reception.open();
            item.write(0, Bytes.utf8("abc"));
            assertThatThrownBy(() -> item.write(3, Bytes.utf8("defg"))).hasMessageContaining(SmallDisk.FULL);
            assertThatThrownBy(item::finish).hasMessageContaining(SmallDisk.FULL);
        }
        assertThat(files()).containsEntry("in.incomplete", "abcde").doesNotContainKey("in");
        assertThat(heard.lost).singleElement().asString().contains(SmallDisk.FULL, "lacks 2 bytes at offset 5");
    }

    @Test
    void dataThatASignalCutsShortIsSavedWhole() throws IOException {
        SignalType type = new SignalType("called", SignalType.Kind.OTHER, "A call");
        try (Reception reception = saving(false)) {
            reception.keep(type.with("uu", Bytes.utf8("shown whole")));
            reception.keep(type.with("uu", Bytes.utf8("x".repeat(33))));
        }
        assertThat(files()).isEqualTo(Map.of("in.signals/000001.called.uu", "x".repeat(33)));
    }

    @Test
    void aMissingFolderIsReportedBeforeAnythingArrives() {
        assertThatThrownBy(() -> Store.at(folder.resolve("none/in"), false)).hasMessageContaining("Create the folder");
    }

    @Test
    void callersThatFallSilentDoNotEndAListenerThatWaitsForOne() {
        try (Reception reception = saving(false)) {
            FirstConnection first = new FirstConnection(reception);
            Consumer<SignalType.Kind> tell = kind -> first.accept(new SignalType("signal", kind, "").signal());
            Collections.nCopies(4, SignalType.Kind.CONNECTED).forEach(tell);
            tell.accept(SignalType.Kind.FAILED);
            Inbox.Item item = reception.open();
            item.write(0, Bytes.utf8("real"));
            tell.accept(SignalType.Kind.FAILED);
            assertThat(first.ended()).isNotDone();
            item.finish();
            tell.accept(SignalType.Kind.CLOSED);
            assertThat(first.ended()).isDone();
            assertThat(first.problem()).isEmpty();
        }
    }

    private Reception saving(boolean messages) {
        return new Reception(Store.at(folder.resolve("in"), messages), heard);
    }

    private Map<String, String> files() throws IOException {
        Map<String, String> files = new TreeMap<>();
        try (Stream<Path> all = Files.walk(folder)) {
            for (Path file : all.filter(Files::isRegularFile).toList()) {
                files.put(folder.relativize(file).toString().replace('\\', '/'), Files.readString(file));
            }
        }
        return files;
    }
}
