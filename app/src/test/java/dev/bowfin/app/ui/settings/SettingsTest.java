package dev.bowfin.app.ui.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bowfin.dissectors.Problem;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SettingsTest {
    @TempDir
    Path folder;

    @Test
    void valuesComeBackInTheNextRun() {
        Path file = folder.resolve("new/settings.json");
        Settings first = Settings.load(file);
        first.put("size", 14);
        first.put("unit", TimeUnit.DAYS);
        first.flag("dark", false).set(true);
        List.of("a == \"é\"\n", "b", "c", "b").forEach(filter -> first.remember("history", filter, 3));
        first.save();

        Settings second = Settings.load(file);
        assertThat(second.trouble()).isEmpty();
        assertThat(second.number("size", 0)).isEqualTo(14);
        assertThat(second.choice("unit", TimeUnit.HOURS)).isEqualTo(TimeUnit.DAYS);
        assertThat(second.flag("dark", false).get()).isTrue();
        assertThat(second.list("history", List.of())).containsExactly("b", "c", "a == \"é\"\n");
        assertThat(second.number("unit", 5)).as("a value of the wrong kind").isEqualTo(5);
    }

    @Test
    void twoRunningBowfinsKeepEachOthersChanges() throws IOException {
        Path file = Files.writeString(
                folder.resolve("settings.json"), "{\"version\": 1, \"size\": \"12\", \"recent\": [\"old\", \"gone\"]}");
        Settings one = Settings.load(file);
        Settings two = Settings.load(file);
        one.put("size", 14);
        one.remember("recent", "one's", 9);
        one.save();
        two.put("size", 12);
        two.put("dark", true);
        two.remember("recent", "two's", 9);
        two.forget("recent", "gone");
        two.save();
        one.put("width", 900);
        one.save();

        Settings next = Settings.load(file);
        assertThat(List.of("size", "dark", "width"))
                .map(key -> next.text(key, ""))
                .containsExactly("14", "true", "900");
        assertThat(next.list("recent", List.of())).containsExactly("two's", "one's", "old");
    }

    @Test
    void aFileThatANewerBowfinWritesMeanwhileIsNotOverwritten() throws IOException {
        Path file = folder.resolve("settings.json");
        Settings settings = Settings.load(file);
        Files.writeString(file, "{\"version\": 2}");
        settings.put("size", 14);

        assertThatThrownBy(settings::save).hasMessageContaining("newer Bowfin");
        assertThat(file).hasContent("{\"version\": 2}");
    }

    @Test
    void aDamagedFileIsKeptAndWhatCouldBeReadSurvives() throws IOException {
        Path file = folder.resolve("settings.json");
        List<String> damaged =
                List.of("{\"version\": 1, \"size\": \"14\", \"history\": [\"a\", ", "", "\0\0\0\0\0\1", "[1]");
        for (String content : damaged) {
            Files.writeString(file, content);
            Settings settings = Settings.load(file);
            settings.save();

            String kept = settings.trouble().orElseThrow().remedy().replace("It has been kept as ", "");
            assertThat(Path.of(kept)).hasContent(content);
            assertThat(Settings.load(file).trouble()).isEmpty();
            assertThat(Settings.load(file).number("size", 0)).isEqualTo(content.contains("size") ? 14 : 0);
        }
        assertThat(folder.toFile().list())
                .filteredOn(name -> name.contains(".json"))
                .hasSize(damaged.size() + 1);
    }

    @Test
    void nullMeansTheDefaultAndSpacesAroundAWordDoNotCount() throws IOException {
        Settings settings = Settings.load(Files.writeString(
                folder.resolve("settings.json"), "{\"on\": null, \"dark\": \" true \", \"day\": \" friday \"}"));
        assertThat(settings.flag("on", true).get()).isTrue();
        assertThat(settings.flag("dark", false).get()).isTrue();
        assertThat(settings.choice("day", DayOfWeek.MONDAY)).isEqualTo(DayOfWeek.FRIDAY);
    }

    @Test
    void aFileAsAnEditorSavesItIsRead() throws IOException {
        Path file = folder.resolve("settings.json");
        for (java.nio.charset.Charset charset : List.of(StandardCharsets.UTF_8, StandardCharsets.UTF_16LE)) {
            Files.writeString(file, "\uFEFF{\r\n\t\"size\": 15,\r\n\t\"dark\": true,\r\n}\r\n", charset);
            Settings settings = Settings.load(file);

            assertThat(settings.trouble()).isEmpty();
            assertThat(settings.number("size", 0)).isEqualTo(15);
            assertThat(settings.flag("dark", false).get()).isTrue();
        }
    }

    @Test
    void aNewerVersionsFileIsUsedButNeverOverwritten() throws IOException {
        String content = "{\"version\": 2, \"size\": 14, \"later\": {\"x\": 1}}";
        Path file = Files.writeString(folder.resolve("settings.json"), content);
        Settings settings = Settings.load(file);
        settings.put("other", 1);
        settings.save();

        assertThat(settings.number("size", 0)).isEqualTo(14);
        assertThat(settings.trouble().orElseThrow()).hasMessageContaining("newer Bowfin");
        assertThat(file).hasContent(content);
    }

    @Test
    void aSaveThatFailsSaysSoAndIsTriedAgain() throws IOException {
        Path file = folder.resolve("config/settings.json");
        Settings settings = Settings.load(file);
        settings.put("size", 14);
        Path obstacle = Files.createFile(file.getParent());
        assertThatThrownBy(settings::save).isInstanceOf(Problem.class).hasMessageContaining("BOWFIN_CONFIG_DIR");

        Files.delete(obstacle);
        settings.save();
        assertThat(Settings.load(file).number("size", 0)).isEqualTo(14);
    }

    @Test
    void eachSystemHasItsFolder() {
        Path home = Path.of("home");
        assertThat(List.of(
                        new Folders("Linux", Map.of(), home).settings(),
                        new Folders("Linux", Map.of("XDG_CONFIG_HOME", "xdg"), home).settings(),
                        new Folders("Mac OS X", Map.of(), home).settings(),
                        new Folders("Windows 11", Map.of("APPDATA", "data"), home).settings(),
                        new Folders("Linux", Map.of("BOWFIN_CONFIG_DIR", "own"), home).settings()))
                .map(Path::getParent)
                .containsExactly(
                        Path.of("home/.config/bowfin"),
                        Path.of("xdg/bowfin"),
                        Path.of("home/Library/Application Support/Bowfin"),
                        Path.of("data/Bowfin"),
                        Path.of("own"));
    }
}
