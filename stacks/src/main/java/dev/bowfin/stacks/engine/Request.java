package dev.bowfin.stacks.engine;

/** A user's call on a {@link Service}. */
public record Request(Service service, Arguments arguments) {
    public String name() {
        return service.name();
    }

    public <T> T get(Parameter<T> parameter) {
        return arguments.get(parameter);
    }

    public <T> Request with(Parameter<T> parameter, T value) {
        return new Request(service, arguments.with(parameter, value));
    }
}
