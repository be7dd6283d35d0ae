package dev.bowfin.app.diagram;

/**
 * One end in a diagram.
 *
 * @param key what it is known by, whatever it is called and however the trace grows
 * @param name safe to print
 */
public record Lifeline(String key, String name) {}
