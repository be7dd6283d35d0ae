package dev.bowfin.installer;

import dev.bowfin.dissectors.Problem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The entry point, which Maven calls with the project's root, the program's jar and the version. */
public final class Packager {
    private Packager() {}

    public static void main(String[] args) throws IOException {
        try {
            build(new Project(Path.of(args[0]), Path.of(args[1]), args[2]));
        } catch (Problem problem) {
            System.err.println(problem.getMessage());
            System.exit(1);
        }
    }

    private static void build(Project project) throws IOException {
        Folders.delete(project.work());
        Files.createDirectories(project.work());
        Path image = Image.build(project);
        announce(archive(project, image));
        if (Platform.CURRENT != Platform.LINUX) {
            announce(NativePackage.build(project, image));
        } else if (Tools.exists("dpkg-deb")) {
            announce(DebianPackage.build(project, image));
        } else {
            System.out.println("No .deb was built, because dpkg-deb is missing.");
        }
    }

    private static Path archive(Project project, Path image) {
        boolean windows = Platform.CURRENT == Platform.WINDOWS;
        Path archive = project.output()
                .resolve(image.getFileName() + "-" + Platform.CURRENT.word() + "-" + System.getProperty("os.arch")
                        + (windows ? ".zip" : ".tar.gz"));
        Tools.run("tar", windows ? "-caf" : "-czf", archive, "-C", project.work(), image.getFileName());
        return archive;
    }

    private static void announce(Path file) throws IOException {
        System.out.println("Built " + file + " (" + Math.round(Files.size(file) / 1e6) + " MB)");
    }
}
