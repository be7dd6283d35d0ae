package dev.bowfin.installer;

import java.nio.file.Path;

/**
 * Where things are in a checkout.
 *
 * @param jar the built program, with its {@code lib} folder beside it
 */
record Project(Path root, Path jar, String version) {
    static final String SUMMARY = "Protocol analyzer and test endpoint for ST, XTP, LASTport and SSCOP";

    Path file(String name) {
        return root.resolve("installer/src/main/files").resolve(name);
    }

    Path icon(String name) {
        return root.resolve("app/src/main/resources/dev/bowfin/app/ui/widget").resolve(name);
    }

    Path output() {
        return root.resolve("installer/target");
    }

    Path work() {
        return output().resolve("work");
    }
}
