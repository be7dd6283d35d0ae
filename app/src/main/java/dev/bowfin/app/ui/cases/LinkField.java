package dev.bowfin.app.ui.cases;

import dev.bowfin.app.ui.widget.Tips;
import dev.bowfin.app.ui.widget.Widgets;
import javafx.beans.property.StringProperty;
import javafx.css.PseudoClass;
import javafx.scene.control.TextField;

/** The box in which links are named as for {@code --link}. It is marked while they are live. */
public final class LinkField {
    private static final PseudoClass LIVE = PseudoClass.getPseudoClass("live");
    private static final String HELP = """
            Empty or sim: the simulated link, such as sim,loss=5%
            udp:HOST:PORT
            eth:IFACE,peer=MAC
            ethudp:HOST:PORT,bind=HOST:PORT
            ip:IFACE,peer=ADDRESS
            Put a space between several links. Nothing is sent until you run.""";

    private LinkField() {}

    public static TextField of(String name, StringProperty text) {
        TextField field = Widgets.named(Widgets.styled(new TextField(), "link-field"), name);
        field.setPromptText("sim, or udp:HOST:PORT");
        Tips.give(field, HELP);
        field.setAccessibleHelp(HELP);
        field.setPrefColumnCount(12);
        field.textProperty()
                .addListener((property, old, typed) -> field.pseudoClassStateChanged(LIVE, typed.contains(":")));
        field.textProperty().bindBidirectional(text);
        return field;
    }
}
