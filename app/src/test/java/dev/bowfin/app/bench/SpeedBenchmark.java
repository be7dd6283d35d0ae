package dev.bowfin.app.bench;

import static dev.bowfin.app.bench.Timing.bowfin;
import static dev.bowfin.app.bench.Timing.line;
import static dev.bowfin.app.bench.Timing.row;

import dev.bowfin.dissectors.testing.Outside;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Bowfin beside tshark and tcpdump on the same files. Arguments: a folder for the traces, and tshark's runs. */
public final class SpeedBenchmark {
    static final int FRAMES = 2_000_000;

    private static final int OUR_RUNS = 5;

    /** Without this, tshark takes every SD for Q.2931 and spends its time on malformed packets. */
    private static final List<String> PLAIN = List.of("-o", "sscop.payload:data");

    private static final List<Subject> SUBJECTS = List.of(
            new Subject("xtp", "xtp.seq == 4000", "ip.src xtp.key xtp.seq xtp.dlen", "ip proto 36 and ip[48:4] = 4000"),
            new Subject("sscop", "sscop.s == 100", "atm.vci sscop.type sscop.s sscop.r", "vci 100"),
            new Subject("st", "st.b_num == 100", "eth.src st.op st.d_id st.b_num", ""),
            new Subject(
                    "lastport",
                    "lastport.sequence == 10",
                    "eth.src lastport.type lastport.slot lastport.sequence",
                    ""));

    private final Path folder;
    private final Timing ours;
    private final Timing theirs;

    private SpeedBenchmark(Path folder, int tsharkRuns) {
        this.folder = folder;
        this.ours = new Timing(folder.resolve("ours.txt"), OUR_RUNS);
        this.theirs = new Timing(folder.resolve("theirs.txt"), tsharkRuns);
    }

    public static void main(String[] args) throws IOException {
        SpeedBenchmark benchmark = new SpeedBenchmark(
                Files.createDirectories(Path.of(args[0])), args.length > 1 ? Integer.parseInt(args[1]) : 1);
        System.out.println("| Trace | Job | Bowfin | tshark | Ratio |\n|---|---|---|---|---|");
        for (Subject subject : SUBJECTS) {
            benchmark.measure(subject);
        }
        benchmark.compare(
                "small",
                "summary lines",
                "read",
                Outside.project("samples/recordings/sscop/clean.sunatm.pcap"),
                List.of(),
                List.of());
    }

    private void measure(Subject subject) throws IOException {
        Path trace = Workload.usual(subject.protocol, FRAMES).in(folder);
        List<String> filter = List.of("-Y", subject.filter, "-T", "fields", "-e", "frame.number");
        List<String> fields = List.of(("-T fields -e " + subject.fields.replace(" ", " -e ")).split(" "));
        boolean known = !subject.bpf.isEmpty() && theirs.runs() > 0;
        for (List<String> options : List.of(filter, fields)) {
            compare(
                    subject.protocol,
                    options.equals(filter) ? "filter" : "four fields",
                    "read",
                    trace,
                    options,
                    known ? options : null);
            if (known && (Files.size(ours.output()) == 0 || Files.mismatch(ours.output(), theirs.output()) >= 0)) {
                throw new IllegalStateException("The output is empty or differs from tshark's for " + options);
            }
        }
        compare(subject.protocol, "summary lines", "read", trace, List.of(), known ? List.of() : null);
        compare(subject.protocol, "check", "check", trace, List.of(), known ? List.of("-q", "-z", "expert") : null);
        if (known) {
            double limit = ours.seconds(List.of("tcpdump", "-n", "-r", trace.toString(), "-w", "-", subject.bpf));
            row("%s | tcpdump's BPF scan: %.2f s | | | ", subject.protocol, limit);
        }
    }

    /** With no options for tshark, it is left out. */
    private void compare(
            String name, String job, String command, Path trace, List<String> options, List<String> tshark) {
        double our = ours.seconds(bowfin(command, trace, options));
        if (tshark == null || theirs.runs() == 0) {
            row("%s | %s | %.2f s | | ", name, job, our);
            return;
        }
        Timing timing = name.equals("small") ? ours : theirs;
        double their = timing.seconds(line(line(List.of("tshark", "-n", "-r", trace.toString()), PLAIN), tshark));
        row("%s | %s | %.2f s | %.2f s | %.1f", name, job, our, their, their / our);
    }

    /** @param bpf empty if tshark cannot read the protocol */
    private record Subject(String protocol, String filter, String fields, String bpf) {}
}
