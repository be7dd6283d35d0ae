package dev.bowfin.dissectors.trace;

import java.util.Objects;

/** Where frames were captured. Immutable. */
public final class CaptureInterface {
    private final String name;
    private final String description;
    private final int linkType;
    private final int snapLength;
    private final String filter;

    private CaptureInterface(String name, String description, int linkType, int snapLength, String filter) {
        this.name = name;
        this.description = description;
        this.linkType = linkType;
        this.snapLength = snapLength;
        this.filter = filter;
    }

    /** An interface that keeps whole frames. */
    public static CaptureInterface of(String name, int linkType) {
        return new CaptureInterface(name, "", linkType, 0, "");
    }

    public CaptureInterface withDescription(String description) {
        return new CaptureInterface(name, description, linkType, snapLength, filter);
    }

    public CaptureInterface withSnapLength(int snapLength) {
        return new CaptureInterface(name, description, linkType, snapLength, filter);
    }

    public CaptureInterface withFilter(String filter) {
        return new CaptureInterface(name, description, linkType, snapLength, filter);
    }

    /** The capture filter, in libpcap's syntax; empty if the file gives none. */
    public String filter() {
        return filter;
    }

    /** Such as {@code eth0}; empty if the file gives none. */
    public String name() {
        return name;
    }

    /** Empty if the file gives none. */
    public String description() {
        return description;
    }

    /** One of {@link LinkType}, or any other number that pcap files use. */
    public int linkType() {
        return linkType;
    }

    /** The most bytes kept of a frame; 0 for no limit. */
    public int snapLength() {
        return snapLength;
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof CaptureInterface that
                && name.equals(that.name)
                && description.equals(that.description)
                && filter.equals(that.filter)
                && linkType == that.linkType
                && snapLength == that.snapLength;
    }

    @Override
    public int hashCode() {
        return Objects.hash(name, description, linkType, snapLength, filter);
    }

    @Override
    public String toString() {
        return name + " (link type " + linkType + ")";
    }
}
