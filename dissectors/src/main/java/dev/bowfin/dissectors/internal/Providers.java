package dev.bowfin.dissectors.internal;

import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import java.util.zip.ZipFile;

/** Finds the implementations that {@code META-INF/services} lists. */
public final class Providers {
    /** A launcher that has no plug-ins sets this. Searching every jar for them is a quarter of a command's start. */
    public static final String BUILT_IN_ONLY = "bowfin.builtInOnly";

    private Providers() {}

    public static <T> List<T> of(Class<T> service) {
        return Boolean.getBoolean(BUILT_IN_ONLY) ? inItsOwnJar(service) : onTheClassPath(service);
    }

    /** @throws IOException if the class came from a folder */
    public static ZipFile jarOf(Class<?> member) throws IOException, URISyntaxException {
        return new ZipFile(new File(
                member.getProtectionDomain().getCodeSource().getLocation().toURI()));
    }

    private static <T> List<T> onTheClassPath(Class<T> service) {
        List<T> all = new ArrayList<>();
        for (T provider : ServiceLoader.load(service, service.getClassLoader())) {
            all.add(provider);
        }
        return all;
    }

    private static <T> List<T> inItsOwnJar(Class<T> service) {
        try (ZipFile jar = jarOf(service)) {
            byte[] names = jar.getInputStream(jar.getEntry("META-INF/services/" + service.getName()))
                    .readAllBytes();
            List<T> all = new ArrayList<>();
            for (String name : new String(names, StandardCharsets.UTF_8).split("\n", -1)) {
                if (!name.isBlank()) {
                    all.add(Class.forName(name.strip())
                            .asSubclass(service)
                            .getConstructor()
                            .newInstance());
                }
            }
            return all;
        } catch (IOException | URISyntaxException | ReflectiveOperationException e) {
            return onTheClassPath(service);
        }
    }
}
