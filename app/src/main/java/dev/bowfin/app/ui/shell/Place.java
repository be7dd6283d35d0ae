package dev.bowfin.app.ui.shell;

/** Where an action is offered: the menus in their order, then the places that are not in the menu bar. */
public enum Place {
    FILE("_File"),
    EDIT("_Edit"),
    VIEW("_View"),
    GO("_Go"),
    CAPTURE("_Capture"),
    ANALYZE("_Analyze"),
    STATISTICS("_Statistics"),
    ENDPOINT("E_ndpoint"),
    WINDOW("_Window"),
    HELP("_Help"),
    /** As an icon. */
    TOOL_BAR(""),
    /** The right-click menu of the packet list. */
    FRAME_MENU(""),
    /** The right-click menu of the field tree. */
    FIELD_MENU(""),
    /** As a large button. */
    START_PAGE("");

    private final String menuTitle;

    Place(String menuTitle) {
        this.menuTitle = menuTitle;
    }

    /** Empty if it is not in the menu bar. */
    String menuTitle() {
        return menuTitle;
    }
}
