/**
 * Builds one image of Bowfin with a trimmed Java runtime, and from it a portable archive and the package of the system
 * that it runs on. The files that go in unchanged are in {@code src/main/files}.
 */
@NullMarked
package dev.bowfin.installer;

import org.jspecify.annotations.NullMarked;
