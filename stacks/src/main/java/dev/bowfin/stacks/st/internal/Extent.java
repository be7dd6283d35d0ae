package dev.bowfin.stacks.st.internal;

/** How much of its exposure a Block fills. */
public enum Extent {
    WHOLE,
    /** In an unlimited Transfer, Last may come early. */
    FROM_START,
    /** A Put starts where its first STU says. */
    ANY
}
