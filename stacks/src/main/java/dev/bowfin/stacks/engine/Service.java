package dev.bowfin.stacks.engine;

import java.util.List;

/**
 * Something that an engine's user can ask for: a command at the prompt, a line in a scenario, a button.
 *
 * <p>Every engine offers {@link #CONNECT}, {@link #SEND} and {@link #CLOSE}, each complete without further
 * arguments. Asked for in that order, each after the {@link SignalType.Kind signal} that ends the one before, they
 * move data to a responder that has its default parameters and is asked nothing.
 *
 * @param name in lower case, with hyphens
 * @param summary one line of help, without a full stop
 * @param parameters its arguments, in the order in which they may be given without names
 */
public record Service(String name, String summary, List<Parameter<?>> parameters) {
    /** Ends in a signal of kind {@code CONNECTED} or {@code FAILED}. */
    public static final String CONNECT = "connect";

    /** Takes {@link #DATA}, of any length, and ends in {@code SENT} or {@code FAILED}. */
    public static final String SEND = "send";

    /** Ends in {@code CLOSED} or {@code FAILED}. */
    public static final String CLOSE = "close";

    public static final Parameter<Source> DATA = Parameter.data("data", "What to send");

    public static Service of(String name, String summary, Parameter<?>... parameters) {
        return new Service(name, summary, List.of(parameters));
    }

    /** A request with every argument at its default. */
    public Request request() {
        return new Request(this, Arguments.NONE);
    }
}
