package dev.bowfin.app.diagram.export;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The formats that a diagram can be exported in. */
public enum DiagramFormat {
    SVG("svg", "SVG"),
    PNG("png", "PNG"),
    PDF("pdf", "PDF"),
    PLANTUML("puml", "PlantUML"),
    MERMAID("mmd", "Mermaid"),
    TEXT("txt", "Text");

    private final String extension;
    private final String label;

    DiagramFormat(String extension, String label) {
        this.extension = extension;
        this.label = label;
    }

    /** By extension or name, in any case. */
    public static DiagramFormat named(String word) {
        return Stream.of(values())
                .filter(format -> format.extension.equalsIgnoreCase(word) || format.label.equalsIgnoreCase(word))
                .findFirst()
                .orElseThrow(() -> new Problem(
                        "\"" + Text.printable(word) + "\" is not a diagram format", "Use one of " + extensions()));
    }

    /** By a file's extension. */
    public static DiagramFormat of(Path file) {
        String name = String.valueOf(file.getFileName());
        if (!name.contains(".")) {
            throw new Problem(
                    Text.printable(name) + " has no extension to tell the format by",
                    "End it in one of " + extensions());
        }
        return named(name.substring(name.lastIndexOf('.') + 1));
    }

    /** Without its dot. */
    public String extension() {
        return extension;
    }

    public String label() {
        return label;
    }

    private static String extensions() {
        return Stream.of(values()).map(DiagramFormat::extension).collect(Collectors.joining(", "));
    }
}
