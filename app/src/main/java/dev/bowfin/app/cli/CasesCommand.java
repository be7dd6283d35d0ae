package dev.bowfin.app.cli;

import dev.bowfin.app.report.JUnitReport;
import dev.bowfin.app.report.ReportFolder;
import dev.bowfin.app.report.Verdicts;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.AtomicFile;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.internal.Quantities;
import dev.bowfin.stacks.internal.Lines;
import dev.bowfin.stacks.live.LinkProblem;
import dev.bowfin.stacks.live.LinkSpec;
import dev.bowfin.stacks.scenario.Case;
import dev.bowfin.stacks.scenario.Outcome;
import dev.bowfin.stacks.scenario.Verdict;
import dev.bowfin.stacks.scenario.internal.Campaign;
import dev.bowfin.stacks.scenario.internal.Conditions;
import dev.bowfin.stacks.scenario.internal.LiveWire;
import dev.bowfin.stacks.scenario.internal.Outcomes;
import dev.bowfin.stacks.sim.Impairments;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What {@code run} and {@code conform} share: choosing cases, running them over a link, and reporting. */
abstract class CasesCommand implements Command {
    static final String LINK_HELP = "sim, udp:HOST:PORT, eth:IFACE[,peer=MAC], ethudp:HOST:PORT,bind=HOST:PORT"
            + " or ip:IFACE,peer=ADDRESS. Repeat it for several links.";

    /** A peer that has been silent through this many cases that needed an answer is not there. */
    private static final int UNANSWERED = 5;

    @Option(names = "--case", paramLabel = "NAME", description = "Runs only these cases; * stands for anything.")
    private List<String> names = new ArrayList<>();

    @Option(names = "--list", description = "Lists the cases and runs none.")
    private boolean list;

    @Option(names = "--set", paramLabel = "NAME=VALUE", description = "States a parameter of the end under test.")
    private List<String> parameters = new ArrayList<>();

    @Option(names = "--prompt", description = "Tells you when to make the other end's user act, and waits a minute.")
    private boolean prompt;

    @Option(
            names = "--tolerance",
            paramLabel = "TIME",
            description = "How early or late a live peer may be, on top of 10%%. Default: 250ms.")
    private @Nullable String tolerance;

    @Option(names = "-w", paramLabel = "OUT", description = "Saves the frames as one trace.")
    private @Nullable Path trace;

    @Option(names = "--junit", paramLabel = "XML", description = "Saves the verdicts as JUnit XML.")
    private @Nullable Path junit;

    @Option(
            names = {"-o", "--report"},
            paramLabel = "DIR",
            description = "Saves a report, with a trace and a diagram for each case.")
    private @Nullable Path report;

    static boolean isLive(List<LinkSpec> links) {
        return links.stream().anyMatch(link -> link.kind() != LinkSpec.Kind.SIM);
    }

    /** Makes {@code --prompt} the default. */
    final void prompting() {
        prompt = true;
    }

    final boolean onlyLists() {
        return list;
    }

    /** The files that it will write, other than those of the report. */
    final Stream<Path> outputs() {
        return Stream.concat(Stream.ofNullable(trace), Stream.ofNullable(junit));
    }

    final int run(Console console, String what, List<Case> all, List<LinkSpec> links, boolean skipsSlow) {
        List<Case> cases = chosen(all);
        if (list) {
            cases.forEach(test -> console.println(describe(test)));
            return DONE;
        }
        Stack stack = cases.get(0).stack();
        Lines.arguments(stack.parameters(), parameters, Path.of(""));
        ReportFolder folder = report == null ? null : new ReportFolder(report);
        outputs().forEach(file -> AtomicFile.create(file).close());
        List<Outcome> outcomes = new ArrayList<>();
        String title = what + " on "
                + (!isLive(links)
                        ? "the simulated link"
                        : String.join(
                                " and ", links.stream().map(LinkSpec::toString).toList()));
        Verdicts verdicts = new Verdicts(title, outcomes);
        try {
            if (!isLive(links)) {
                Campaign campaign = new Campaign(conditions(null, console), false, 0)
                        .impaired(
                                links.isEmpty()
                                        ? Impairments.NONE
                                        : links.get(0).impairments());
                cases.forEach(test -> tell(console, campaign.run(test), outcomes));
            } else {
                runLive(console, cases, links, skipsSlow, outcomes);
            }
            console.println(verdicts.summary());
        } finally {
            if (!outcomes.isEmpty()) {
                save(console, verdicts, folder);
            }
        }
        return verdicts.passed() ? DONE : FAILED;
    }

    private void runLive(
            Console console, List<Case> cases, List<LinkSpec> links, boolean skipsSlow, List<Outcome> outcomes) {
        Case first = cases.get(0);
        boolean listens = Campaign.listens(first);
        for (Case test : cases) {
            if (test.stack() != first.stack() || Campaign.listens(test) != listens) {
                throw new Problem(
                        first.name() + " and " + test.name() + " differ in protocol or role, and cannot share a link",
                        "Choose some of them with --case");
            }
        }
        try (LiveWire wire = new LiveWire(first.stack(), listens ? Role.RESPONDER : Role.INITIATOR, links);
                Interrupt interrupt = Interrupt.calls(wire::stopCase)) {
            if (listens) {
                console.println("listening");
                console.flush();
            }
            Campaign campaign = new Campaign(
                    conditions(wire, console),
                    skipsSlow,
                    ThreadLocalRandom.current().nextLong());
            int unanswered = 0;
            for (int i = 0; i < cases.size() && !interrupt.happened(); i++) {
                Outcome outcome = campaign.run(cases.get(i));
                unanswered +=
                        outcome.verdict() != Verdict.PASS && outcome.trace().count() > 0 ? 1 : 0;
                tell(console, outcome, outcomes);
                boolean last = i == cases.size() - 1;
                if (!wire.heard()
                        && !interrupt.happened()
                        && (!wire.hint().isEmpty() || unanswered >= (last ? 1 : UNANSWERED))) {
                    throw new LinkProblem(
                            "The peer does not answer" + (wire.hint().isEmpty() ? "" : " (" + wire.hint() + ")"),
                            "Check that it is running, and the link's address");
                }
            }
            if (interrupt.happened()) {
                throw new Problem("Stopped after " + Text.count(outcomes.size(), "case") + " of " + cases.size(), "");
            }
        }
    }

    private Conditions conditions(@Nullable LiveWire wire, Console console) {
        Consumer<String> user = action -> {
            console.println("Now make the implementation do this: " + Text.printable(action));
            console.flush();
        };
        long slack = tolerance == null ? Conditions.USUAL_TOLERANCE : Quantities.duration(tolerance);
        return new Conditions(wire, parameters, slack, prompt ? user : null, new Case.Monitor() {});
    }

    private List<Case> chosen(List<Case> all) {
        for (String name : names) {
            if (all.stream().noneMatch(test -> matches(name, test))) {
                throw new Problem(
                        "No case is called " + name,
                        Text.nearest(name, all.stream().map(Case::name).toList())
                                .map(near -> "Did you mean " + near + "?")
                                .orElse("See --list"));
            }
        }
        return all.stream()
                .filter(test -> names.isEmpty() || names.stream().anyMatch(name -> matches(name, test)))
                .toList();
    }

    private static boolean matches(String glob, Case test) {
        return test.name().matches("(?i)" + Pattern.quote(glob).replace("*", "\\E.*\\Q"));
    }

    private static void tell(Console console, Outcome outcome, List<Outcome> outcomes) {
        outcomes.add(outcome);
        String word =
                outcome.verdict() == Verdict.FAIL ? "FAIL" : outcome.verdict().word();
        console.println(String.format(Locale.ROOT, "%-13s", word) + describe(outcome.of()));
        Verdicts.explanation(outcome).lines().forEach(line -> console.println(" ".repeat(15) + line));
        console.flush();
    }

    private static String describe(Case test) {
        String clauses = test.clauses().isEmpty() ? "" : " (" + String.join("; ", test.clauses()) + ")";
        return (test.name() + "  " + test.title()).strip() + clauses;
    }

    private void save(Console console, Verdicts verdicts, @Nullable ReportFolder folder) {
        if (trace != null) {
            Outcomes.write(verdicts.outcomes(), trace);
        }
        if (junit != null) {
            JUnitReport.write(verdicts, junit);
        }
        if (folder != null) {
            console.println(
                    "The report is " + Text.printable(folder.write(verdicts).toString()));
        }
    }
}
