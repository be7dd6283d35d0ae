package dev.bowfin.dissectors.trace;

/**
 * Where frames were captured.
 *
 * @param name such as {@code eth0}; empty if the file gives none
 * @param description empty if the file gives none
 * @param snapLength the most bytes kept of a frame; 0 for no limit
 */
public record CaptureInterface(String name, String description, int linkType, int snapLength) {
    /** An interface that keeps whole frames. */
    public static CaptureInterface of(String name, int linkType) {
        return new CaptureInterface(name, "", linkType, 0);
    }
}
