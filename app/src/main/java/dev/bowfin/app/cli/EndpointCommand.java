package dev.bowfin.app.cli;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Parameter;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.internal.Lines;
import dev.bowfin.stacks.live.internal.LinkSpec;
import dev.bowfin.stacks.live.internal.endpoint.Endpoint;
import dev.bowfin.stacks.live.internal.endpoint.FileInbox;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What {@code connect} and {@code listen} share: the protocol with its parameters, the links and the files. */
abstract class EndpointCommand implements Command {
    /** The longest wait, after a close, for a peer that may need the last message again. */
    static final Duration LINGER = Duration.ofSeconds(5);

    @Parameters(
            paramLabel = "PROTOCOL",
            completionCandidates = ProtocolNames.class,
            description = "The protocol. Put --help after it to see its parameters.")
    private String protocol = "";

    @Option(
            names = "--link",
            required = true,
            paramLabel = "LINK",
            description = {
                "sim, udp:HOST:PORT, eth:IFACE[,peer=MAC], ethudp:HOST:PORT,bind=HOST:PORT[,peer=MAC] or ip:IFACE,peer=ADDRESS. Repeat it for several links.",
                "Impairments of what this end sends follow a comma: loss=10%%, duplicate=1%%, reorder=2%%, corrupt=1%%, delay=20ms, bandwidth=10Mbit/s, seed=7."
            })
    private List<String> links = new ArrayList<>();

    @Option(
            names = "--receive",
            paramLabel = "FILE",
            description = "Saves received data, once it is whole. Later payloads go to FILE.2, FILE.3 and so on."
                    + " With -, data goes to standard output and all else to standard error.")
    private @Nullable Path received;

    @Option(names = "-w", paramLabel = "OUT", description = "Records the exchange as a trace.")
    private @Nullable Path trace;

    @Option(
            names = {"-v", "--verbose"},
            description = "Prints every signal of the engine.")
    private boolean verbose;

    @Option(names = "--set", paramLabel = "NAME=VALUE", description = "Sets a parameter, as --NAME VALUE does.")
    private List<String> settings = new ArrayList<>();

    private final Map<Parameter<?>, OptionSpec> options = new LinkedHashMap<>();

    /** Adds an option for each parameter of the protocol that the arguments name. */
    final void declare(CommandSpec spec, List<String> words) {
        Optional<Stack> named = words.stream()
                .flatMap(word ->
                        Stacks.all().stream().filter(stack -> stack.name().equalsIgnoreCase(word)))
                .findFirst();
        for (Parameter<?> parameter : named.map(Stack::parameters).orElse(List.of())) {
            if (spec.findOption("--" + parameter.name()) == null) {
                String standard =
                        parameter.standardText().isEmpty() ? "" : " Default: " + parameter.standardText() + ".";
                OptionSpec.Builder option = OptionSpec.builder("--" + parameter.name())
                        .type(String.class)
                        .paramLabel(Manual.placeholder(parameter))
                        .description((parameter.summary() + "." + standard).replace("%", "%%"));
                OptionSpec built = (parameter.form() == Parameter.Form.FLAG
                                ? option.arity("0..1").fallbackValue("yes")
                                : option)
                        .build();
                spec.addOption(built);
                options.put(parameter, built);
            }
        }
    }

    /** Starts the endpoint from a plan that lacks only its listener, and gives the exit status. */
    abstract int run(Console console, Stack stack, Endpoint.Plan plan, SignalLog log);

    abstract Role role();

    /** The file that is being sent, which no output may replace. */
    @Nullable
    Path input() {
        return null;
    }

    @Override
    public final int run(Console console) {
        Stack stack = Stacks.named(protocol);
        Arguments given = parameters(stack);
        Endpoint.Plan plan =
                Endpoint.plan(stack, role(), specs()).parameters(input() == null ? given : stack.forSendingFile(given));
        if (trace != null) {
            if (trace.toString().equals("-") || same(trace, input()) || same(trace, received)) {
                throw new Problem(
                        "The trace cannot go to " + trace + ", which has another use", "Name another file after -w");
            }
            plan.record(trace);
        }
        if (received != null && received.toString().equals("-")) {
            Console aside = console.aside();
            try (SignalLog log = new SignalLog(aside, verbose, false);
                    StandardOutputInbox inbox = new StandardOutputInbox(console, log)) {
                return run(aside, stack, plan.inbox(inbox), log);
            }
        }
        try (SignalLog log = new SignalLog(console, verbose, received == null);
                FileInbox inbox = received == null ? null : new FileInbox(received, log::whole)) {
            return run(console, stack, inbox == null ? plan : plan.inbox(inbox), log);
        }
    }

    final boolean simulated() {
        return specs().get(0).kind() == LinkSpec.Kind.SIM;
    }

    private List<LinkSpec> specs() {
        return links.stream().map(LinkSpec::parse).toList();
    }

    private Arguments parameters(Stack stack) {
        Arguments arguments = Lines.arguments(stack.parameters(), Settings.ofEngine(stack, settings), Path.of(""));
        for (Map.Entry<Parameter<?>, OptionSpec> option : options.entrySet()) {
            String value = option.getValue().getValue();
            if (value != null) {
                arguments = Lines.with(arguments, option.getKey(), value, Path.of(""));
            }
        }
        return arguments;
    }

    private static boolean same(Path file, @Nullable Path other) {
        try {
            return other != null
                    && Files.isSameFile(
                            file.toAbsolutePath().normalize(),
                            other.toAbsolutePath().normalize());
        } catch (IOException oneIsNotThere) {
            return false;
        }
    }
}
