package dev.bowfin.stacks.scenario;

import java.nio.file.Path;

/** A line of a scenario file, counted from 1. */
public record Place(Path file, int line) {
    /** Such as {@code idle.scenario:12}. */
    @Override
    public String toString() {
        return file.getFileName() + ":" + line;
    }
}
