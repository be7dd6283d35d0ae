package dev.bowfin.app.drawing;

/** The colours of diagrams and graphs. None carries a meaning that a shape or a word does not carry too. */
public enum Ink {
    PAPER(0xFFFFFF, 0x0D1117),
    TEXT(0x1F2328, 0xE6EDF3),
    MUTED(0x59636E, 0x9198A1),
    RULE(0x9AA4AF, 0x565F6A),
    GRID(0xE4E8EC, 0x252C35),
    PANEL(0xF3F5F7, 0x1B212A),
    SELECTION(0xDDEBFF, 0x17305A),
    ACCENT(0x0A58B8, 0x6CB2FF),
    ACCENT_PANEL(0xF0F6FF, 0x111F35),
    GOOD(0x1A7F37, 0x56D364),
    WARNING(0x8A5A00, 0xE3B341),
    WARNING_PANEL(0xFFF8DC, 0x2B230E),
    ERROR(0xC01C28, 0xFF7B72),
    ERROR_PANEL(0xFFEFED, 0x331518);

    private final int light;
    private final int dark;

    Ink(int light, int dark) {
        this.light = light;
        this.dark = dark;
    }

    /** As 0xRRGGBB, on white paper. */
    public int light() {
        return light;
    }

    public int dark() {
        return dark;
    }
}
