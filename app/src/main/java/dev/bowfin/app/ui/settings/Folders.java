package dev.bowfin.app.ui.settings;

import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/** Where the user's own things are kept: in the platform's folders for them, or all in BOWFIN_CONFIG_DIR. */
public record Folders(String system, Map<String, String> environment, Path home) {
    public Path settings() {
        return folder("APPDATA", "XDG_CONFIG_HOME", ".config").resolve("settings.json");
    }

    /** Drafts may be large, so they are not among the settings, which people copy from machine to machine. */
    public Path drafts() {
        return folder("LOCALAPPDATA", "XDG_STATE_HOME", ".local/state").resolve("unsaved");
    }

    private Path folder(String onWindows, String elsewhere, String inHome) {
        Path usual;
        if (system.startsWith("Windows")) {
            usual = named(onWindows).orElse(home).resolve("Bowfin");
        } else if (system.startsWith("Mac")) {
            usual = home.resolve("Library/Application Support/Bowfin");
        } else {
            usual = named(elsewhere).orElse(home.resolve(inHome)).resolve("bowfin");
        }
        return named("BOWFIN_CONFIG_DIR").orElse(usual);
    }

    private Optional<Path> named(String variable) {
        return Optional.ofNullable(environment.get(variable))
                .filter(value -> !value.isBlank())
                .map(Path::of);
    }
}
