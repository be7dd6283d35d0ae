package dev.bowfin.dissectors.packet;

import java.util.List;

/**
 * A choice about dissection that the bytes cannot settle, such as what SSCOP carries.
 *
 * @param name as in {@code -o sscop.payload:data}
 * @param choices in lower case; the first is the default
 */
public record Preference(String name, String description, List<String> choices) {}
