package dev.bowfin.installer;

import java.util.Locale;

/** The systems that have packages. Each can be built only on itself. */
enum Platform {
    LINUX,
    MACOS,
    WINDOWS;

    static final Platform CURRENT = named(System.getProperty("os.name", ""));

    String word() {
        return name().toLowerCase(Locale.ROOT);
    }

    private static Platform named(String system) {
        return system.startsWith("Windows") ? WINDOWS : system.startsWith("Mac") ? MACOS : LINUX;
    }
}
