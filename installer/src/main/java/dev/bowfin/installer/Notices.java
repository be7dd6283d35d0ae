package dev.bowfin.installer;

import dev.bowfin.dissectors.Problem;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** The licences of the libraries that ship with Bowfin. A library that {@code libraries.tsv} lacks stops the build. */
final class Notices {
    private static final String RULE = "\n" + "-".repeat(79) + "\n";

    private Notices() {}

    static String of(Path libraries, Project project) throws IOException {
        List<String[]> known = Files.readAllLines(project.file("libraries.tsv")).stream()
                .filter(line -> !line.startsWith("#"))
                .map(line -> line.split("\t", -1))
                .toList();
        StringBuilder out = new StringBuilder(
                "Bowfin ships with this software by others. The Java runtime's notices" + " are in runtime/legal.\n\n");
        Map<String, String> jarsByText = new LinkedHashMap<>();
        for (Path jar : Folders.walk(libraries)) {
            String name = jar.getFileName().toString();
            if (name.endsWith(".jar") && !name.startsWith("bowfin-")) {
                String[] row = known.stream()
                        .filter(each -> name.startsWith(each[0]))
                        .findFirst()
                        .orElseThrow(() -> new Problem(
                                "The licence of " + name + " is not known",
                                "Add it to " + project.file("libraries.tsv")));
                out.append(name)
                        .append("\n    ")
                        .append(row[1])
                        .append("\n    Copyright ")
                        .append(row[2])
                        .append('\n');
                collectTexts(jar, jarsByText);
            }
        }
        out.append(RULE).append(Files.readString(project.file("licences.txt")));
        jarsByText.forEach((text, jars) ->
                out.append(RULE).append("From ").append(jars).append(":\n\n").append(text));
        return out.toString();
    }

    private static void collectTexts(Path jar, Map<String, String> jarsByText) throws IOException {
        try (ZipFile zip = new ZipFile(jar.toFile())) {
            for (ZipEntry entry : Collections.list(zip.entries())) {
                if (entry.getName().matches("(?i)(META-INF/)?[^/]*(LICENSE|NOTICE|AL2\\.0)[^/]*")) {
                    try (InputStream in = zip.getInputStream(entry)) {
                        String text = new String(in.readAllBytes(), StandardCharsets.UTF_8);
                        jarsByText.merge(text, jar.getFileName().toString(), (a, b) -> a + ", " + b);
                    }
                }
            }
        }
    }
}
