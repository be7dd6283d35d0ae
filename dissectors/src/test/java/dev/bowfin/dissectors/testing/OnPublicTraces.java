package dev.bowfin.dissectors.testing;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.junit.jupiter.api.Tag;

/** Marks a test that reads {@link Outside#shared}. The build leaves it out where that folder is missing. */
@Tag("public-traces")
@Retention(RetentionPolicy.RUNTIME)
public @interface OnPublicTraces {}
