package dev.bowfin.app.ui.workspace;

import java.util.Optional;

/**
 * The background work that the status bar shows.
 *
 * @param progress from 0 to 1; negative if unknown
 */
public record Activity(String title, double progress, Optional<Runnable> cancel) {}
