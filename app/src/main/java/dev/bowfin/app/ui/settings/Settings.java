package dev.bowfin.app.ui.settings;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.AtomicFile;
import dev.bowfin.dissectors.internal.TextFiles;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javafx.beans.property.BooleanProperty;
import javafx.beans.property.SimpleBooleanProperty;
import org.jspecify.annotations.Nullable;

/**
 * Named values, kept in a JSON file that is replaced whole or not at all. Reading never fails: a value of the wrong
 * kind gives the default, and a file that cannot be read is set aside, never overwritten.
 */
public final class Settings {
    private static final int VERSION = 1;

    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(JsonReadFeature.ALLOW_TRAILING_COMMA, JsonReadFeature.ALLOW_JAVA_COMMENTS)
            .build();

    private final Map<String, String> texts = new TreeMap<>();
    private final Map<String, List<String>> lists = new TreeMap<>();
    private final Map<List<String>, Consumer<Settings>> changes = new LinkedHashMap<>();
    private @Nullable Path file;
    private @Nullable Problem trouble;

    private Settings(@Nullable Path file) {
        this.file = file;
    }

    /** Settings that last only as long as the process. */
    public static Settings inMemory() {
        return new Settings(null);
    }

    public static Settings load(Path file) {
        Settings settings = new Settings(file);
        try {
            if (Files.exists(file)) {
                settings.read(TextFiles.read(file), file);
            }
        } catch (IOException | Problem e) {
            settings.setAside(file);
        }
        return settings;
    }

    /** What was wrong with the file when it was loaded. */
    public Optional<Problem> trouble() {
        return Optional.ofNullable(trouble);
    }

    public synchronized String text(String key, String fallback) {
        return texts.getOrDefault(key, fallback);
    }

    public double number(String key, double fallback) {
        try {
            double value = Double.parseDouble(text(key, ""));
            return Double.isFinite(value) ? value : fallback;
        } catch (NumberFormatException e) {
            return fallback;
        }
    }

    public <E extends Enum<E>> E choice(String key, E fallback) {
        return Stream.of(fallback.getDeclaringClass().getEnumConstants())
                .filter(constant ->
                        constant.name().equalsIgnoreCase(text(key, "").strip()))
                .findFirst()
                .orElse(fallback);
    }

    public synchronized List<String> list(String key, List<String> fallback) {
        return lists.getOrDefault(key, fallback);
    }

    /** A new property that starts with the stored value and stores its changes. */
    public BooleanProperty flag(String key, boolean fallback) {
        BooleanProperty flag = new SimpleBooleanProperty(
                Boolean.parseBoolean(text(key, String.valueOf(fallback)).strip()));
        flag.addListener((property, old, value) -> put(key, value));
        return flag;
    }

    /** Stores text, a number, a boolean or an enum constant. */
    public synchronized void put(String key, Object value) {
        String text = value instanceof Enum<?> constant ? constant.name() : value.toString();
        if (!text.equals(texts.get(key))) {
            change(List.of(key), settings -> settings.texts.put(key, text));
        }
    }

    public synchronized void putList(String key, List<String> values) {
        List<String> copy = List.copyOf(values);
        if (!copy.equals(lists.get(key))) {
            change(List.of(key), settings -> settings.lists.put(key, copy));
        }
    }

    /** Puts a value at the head of a list of recent ones, to which other Bowfins may be adding too. */
    public synchronized void remember(String key, String value, int limit) {
        change(
                List.of(key, value),
                settings -> settings.lists.put(
                        key,
                        Stream.concat(Stream.of(value), settings.list(key, List.of()).stream())
                                .distinct()
                                .limit(limit)
                                .toList()));
    }

    /** Takes a value off such a list. */
    public synchronized void forget(String key, String value) {
        change(
                List.of(key, value),
                settings -> settings.lists.computeIfPresent(
                        key,
                        (same, values) -> values.stream()
                                .filter(each -> !each.equals(value))
                                .toList()));
    }

    /**
     * Makes this process's changes to the file as it now is, so that those of another Bowfin stay. Any thread may call
     * it.
     *
     * @throws Problem if the file cannot be written
     */
    public void save() {
        Path target = file;
        // The lock on the values is not held while the disk is busy, so the UI thread never waits for it.
        synchronized (JSON) {
            Map<List<String>, Consumer<Settings>> saving;
            synchronized (this) {
                saving = new LinkedHashMap<>(changes);
            }
            if (target == null || saving.isEmpty()) {
                return;
            }
            Optional<Problem> found;
            try {
                found = merge(target, saving.values());
            } catch (IOException | Problem e) {
                throw new Problem(
                        "Settings cannot be saved in " + target,
                        "Make that folder writable, or name another in BOWFIN_CONFIG_DIR",
                        e);
            }
            synchronized (this) {
                saving.forEach(changes::remove);
            }
            if (found.isPresent()) {
                throw found.get();
            }
        }
    }

    /** A later change to the same thing takes the place of an earlier one. */
    private void change(List<String> what, Consumer<Settings> change) {
        change.accept(this);
        changes.remove(what);
        changes.put(what, change);
    }

    /** Gives what was wrong with the file, if anything. */
    private Optional<Problem> merge(Path target, Collection<Consumer<Settings>> saving) throws IOException {
        Path lock = Files.createDirectories(target.toAbsolutePath().getParent()).resolve("settings.lock");
        try (FileChannel turn = FileChannel.open(lock, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            awaitTurn(turn);
            Settings merged = load(target);
            if (merged.file != null) {
                if (Files.notExists(target)) {
                    synchronized (this) {
                        merged.texts.putAll(texts);
                        merged.lists.putAll(lists);
                    }
                }
                saving.forEach(change -> change.accept(merged));
                AtomicFile.write(target, merged.content());
            }
            return merged.trouble();
        }
    }

    private static void awaitTurn(FileChannel lockFile) {
        try {
            lockFile.lock();
        } catch (IOException ignored) {
            // This file system has no locks, and two saves in the same instant may still cross.
        }
    }

    private byte[] content() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JsonGenerator out = JSON.createGenerator(bytes).useDefaultPrettyPrinter()) {
            out.writeStartObject();
            out.writeNumberField("version", VERSION);
            for (Map.Entry<String, String> entry : texts.entrySet()) {
                out.writeStringField(entry.getKey(), entry.getValue());
            }
            for (Map.Entry<String, List<String>> entry : lists.entrySet()) {
                out.writeFieldName(entry.getKey());
                out.writeArray(
                        entry.getValue().toArray(String[]::new),
                        0,
                        entry.getValue().size());
            }
            out.writeEndObject();
        }
        return bytes.toByteArray();
    }

    private void read(String content, Path source) throws IOException {
        try (JsonParser in = JSON.createParser(content)) {
            if (in.nextToken() != JsonToken.START_OBJECT) {
                throw new JsonParseException(in, "Not an object");
            }
            while (in.nextToken() == JsonToken.FIELD_NAME) {
                String key = in.currentName();
                if (in.nextToken() == JsonToken.START_ARRAY) {
                    List<String> values = new ArrayList<>();
                    while (in.nextToken() != JsonToken.END_ARRAY) {
                        values.add(in.getValueAsString(""));
                        in.skipChildren();
                    }
                    lists.put(key, List.copyOf(values));
                } else if (in.currentToken() != JsonToken.VALUE_NULL) {
                    texts.put(key, in.getValueAsString(""));
                    in.skipChildren();
                }
            }
        }
        if (number("version", VERSION) > VERSION) {
            file = null;
            trouble = new Problem(
                    source + " was written by a newer Bowfin, so changes to settings will not be saved",
                    "Use the newer Bowfin, or move that file away");
        }
        texts.remove("version");
    }

    /** The values before the damage have been read and are kept. */
    private void setAside(Path damaged) {
        texts.remove("version");
        Path aside = damaged.resolveSibling(damaged.getFileName() + ".damaged");
        for (int n = 2; Files.exists(aside); n++) {
            aside = damaged.resolveSibling(damaged.getFileName() + ".damaged" + n);
        }
        try {
            Files.move(damaged, aside);
            // A save then writes a new file with what could be read.
            change(List.of(), settings -> {});
            trouble = new Problem(
                    "The settings file could not be read to its end, so some settings have their defaults",
                    "It has been kept as " + aside);
        } catch (IOException e) {
            file = null;
            trouble = new Problem(
                    damaged + " cannot be read, so settings have their defaults and will not be saved",
                    "Repair or remove that file");
        }
    }
}
