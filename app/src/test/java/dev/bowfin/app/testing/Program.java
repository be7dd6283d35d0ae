package dev.bowfin.app.testing;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.properties.HasModifiers;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.Location;
import dev.bowfin.dissectors.testing.Outside;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;

/** The compiled classes of the program, without its tests. */
public final class Program {
    public static final JavaClasses CLASSES =
            new ClassFileImporter().withImportOption(Program::isMainClass).importPackages("dev.bowfin");

    private Program() {}

    /** The types that a user of the libraries may name. */
    public static List<JavaClass> api() {
        return CLASSES.stream()
                .filter(type -> !type.getName().startsWith("dev.bowfin.app.") && !isInternal(type) && isExported(type))
                .toList();
    }

    public static boolean isInternal(JavaClass type) {
        return type.getPackageName().matches("dev\\.bowfin\\..*\\binternal\\b.*");
    }

    public static boolean isVisible(HasModifiers element) {
        return element.getModifiers().contains(JavaModifier.PUBLIC)
                || element.getModifiers().contains(JavaModifier.PROTECTED);
    }

    private static boolean isExported(JavaClass type) {
        return isVisible(type)
                && type.getEnclosingClass().map(Program::isExported).orElse(true);
    }

    /** Tests and their support share packages and the class path with the program, so the source tree decides. */
    private static boolean isMainClass(Location location) {
        String source = location.asURI().toString().replaceFirst(".*/(dev/bowfin/[^$.]*).*", "$1.java");
        return Stream.of("dissectors", "stacks", "app")
                .anyMatch(module -> Files.exists(Outside.project(module + "/src/main/java/" + source)));
    }
}
