package dev.bowfin.stacks.xtp.internal.observer;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Impairments;
import dev.bowfin.stacks.sim.Simulation;
import dev.bowfin.stacks.testing.SoakRun;
import dev.bowfin.stacks.testing.SoakTests.Sent;
import dev.bowfin.stacks.xtp.internal.Profile;
import dev.bowfin.stacks.xtp.internal.Runs;
import dev.bowfin.stacks.xtp.internal.XtpServices;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** What the users of XTP engines do in one run of the soak test. */
final class Story {
    private static final String TIMERS = "retry-count=10 ctimeout=20s ctimer=2h wtimer=90ms";
    private static final Duration LONGEST = Duration.ofSeconds(60);

    private final SoakRun run;
    private final SplittableRandom random;
    private final Simulation sim = new Simulation(Runs.XTP);
    private final List<Sent> sent = new ArrayList<>();

    Story(SoakRun run) {
        this.run = run;
        random = run.random();
    }

    List<Sent> play() {
        if (run.plant() != null) {
            planted(Plants.setting(run.plant()));
            return sent;
        }
        switch (random.nextInt(12)) {
            case 0, 1 -> message(run.pick(Profile.DATAGRAM, Profile.ACKNOWLEDGED_DATAGRAM, Profile.TRANSACTION));
            case 2, 3, 4 -> multicast();
            case 5 -> several();
            case 6 -> streams(Profile.STREAM);
            default -> streams(Profile.UNSPECIFIED);
        }
        return sent;
    }

    /** Both directions, with any modes, and one of the four closes, a refusal or a host that goes away. */
    private void streams(Profile profile) {
        boolean simplex = profile == Profile.UNSPECIFIED && random.nextInt(8) == 0;
        String ofA = parameters(profile) + (simplex ? " simplex=yes" : "");
        String ofB = parameters(profile);
        boolean answers = !simplex && random.nextBoolean();
        int ending = random.nextInt(12);
        pair(ofA + " service=" + profile, ofB + (answers ? " auto-close=no" : "") + (ending == 0 ? " port=9" : ""));
        Host a = sim.host("A");
        Host b = sim.host("B");
        Writer forth = new Writer(a, profile);
        Writer back = new Writer(b, profile);
        forth.connect(random.nextInt(3) == 0);
        sim.runUntil(() -> b.hasSignalled(SignalType.Kind.CONNECTED) || Runs.isOver(a), LONGEST);
        for (int turns = 1 + random.nextInt(6); turns > 0; turns--) {
            (answers && random.nextBoolean() ? back : forth).write(false);
            meddle(run.pick(a, b), profile);
        }
        switch (ending) {
            case 1 -> ask(run.pick(a, b), "abort");
            case 2 -> ask(a, "close forced");
            case 3 -> ask(run.pick(a, b), "shutdown");
            case 4 -> b.kill();
            default -> {}
        }
        for (Writer writer : random.nextBoolean() ? List.of(forth, back) : List.of(back, forth)) {
            if (writer == forth || (answers && ending != 4)) {
                writer.close();
                pause();
            }
        }
        finish();
        boolean graceful = ending > 4 && closed(a) && closed(b);
        forth.list(graceful && arrives(ofA));
        back.list(graceful && arrives(ofB));
    }

    private void message(Profile profile) {
        Bytes reply = data(3000);
        pair(
                parameters(profile) + " service=" + profile,
                parameters(profile) + " window=128KiB auto-close=" + (profile == Profile.TRANSACTION ? "no" : "yes"));
        Host a = sim.host("A");
        Host b = sim.host("B");
        Writer request = new Writer(a, profile);
        ask(a, "connect");
        request.write(true);
        sim.runUntil(() -> !Runs.signals(b, "peer-closed").isEmpty(), LONGEST);
        if (profile == Profile.TRANSACTION) {
            ask(b, XtpServices.SEND.request().with(Service.DATA, Source.of(reply)));
        }
        finish();
        boolean done = closed(a) && closed(b);
        request.list(done && (profile != Profile.DATAGRAM || run.link().loss() == 0));
        sent.add(new Sent(reply, done && profile == Profile.TRANSACTION));
    }

    /** Associations side by side between two hosts, which only their keys tell apart. */
    private void several() {
        pair(parameters(Profile.STREAM), parameters(Profile.STREAM));
        List<Bytes> all = new ArrayList<>();
        int size = 1 + random.nextInt(6000);
        for (int count = 2 + random.nextInt(2); count > 0; count--) {
            all.add(random.nextBoolean() ? data(6000) : exactly(size));
            ask(sim.host("A"), connect(all.get(all.size() - 1)).with(XtpServices.LAST, true));
            pause();
        }
        sim.runFor(LONGEST);
        boolean done = Runs.signals(sim.host("A"), "closed").size() == all.size();
        all.forEach(bytes -> sent.add(new Sent(bytes, done)));
    }

    private void multicast() {
        Profile profile = run.pick(
                Profile.UNSPECIFIED,
                Profile.UNSPECIFIED,
                Profile.UNSPECIFIED,
                Profile.RELIABLE_MULTICAST,
                Profile.RELIABLE_MULTICAST,
                Profile.MULTICAST,
                Profile.DATAGRAM,
                Profile.ACKNOWLEDGED_DATAGRAM);
        int receivers = 2 + random.nextInt(3);
        int event = profile.singleMessage() ? -1 : random.nextInt(12);
        String modes = parameters(profile);
        group(
                run.link(),
                receivers,
                modes + " service=" + profile + " receivers="
                        + (receivers - (event == 0 ? 1 : 0) + (event == 1 ? 1 : 0)),
                "window=" + (profile.singleMessage() ? 131_072 : run.pick(2000, 6000, 131_072))
                        + run.pick("", " go-back-n=yes"));
        Host a = sim.host("A");
        Host odd = sim.host("R" + receivers);
        if (event == 0) {
            odd.parameters(TIMERS + " listen=no");
        }
        run.start(sim);
        if (event == 1) {
            ask(odd, "listen");
        }
        Writer writer = new Writer(a, profile);
        ask(a, "connect");
        if (!profile.singleMessage()) {
            writer.write(false);
            sim.runFor(Duration.ofMillis(run.pick(1, 10, 100)));
            switch (event) {
                case 0 -> {
                    sim.runUntil(() -> a.hasSignalled(SignalType.Kind.CONNECTED), LONGEST);
                    ask(odd, "join");
                }
                case 2 -> ask(odd, "close");
                case 3 -> ask(a, "eject " + odd.addressOn(sim.links().get(0)));
                case 4 -> odd.kill();
                case 5 -> meddle(odd, Profile.STREAM);
                // Service 5 has one END for an abort and a close, so the trace cannot tell what the user still had.
                case 6 -> ask(a, profile == Profile.MULTICAST ? "status edge" : "abort");
                default -> {}
            }
            writer.write(false);
        }
        writer.write(true);
        finish();
        writer.list(closed(a)
                && event != 6
                && (run.link().loss() == 0 || (profile.acknowledged() && arrives(modes) && closed(sim.host("R1")))));
    }

    /** A transfer in both directions, or to a group, that is long enough for a fault to show. */
    private void planted(Plants.Setting setting) {
        Impairments link = setting.lossy()
                ? Impairments.parse(
                        "seed=" + run.seed() + ",loss=4%,delay=" + run.link().delay() / 1000 + "us")
                : run.link();
        String sizes = TIMERS + " maxdata=" + run.pick(300, 500, 700) + " window=" + run.pick(3000, 4000, 6000) + " ";
        if (setting.multicast()) {
            group(link, 3, sizes + "receivers=3 " + setting.ofA(), sizes + setting.ofB());
            run.start(sim);
        } else {
            sim.addLink(carrier(), link);
            sim.addHost("A", Role.INITIATOR).parameters(sizes + setting.ofA());
            sim.addHost("B", Role.RESPONDER).parameters(sizes + setting.ofB());
            run.start(sim);
        }
        Host a = sim.host("A");
        ask(a, "connect");
        for (int i = 0; i < 8; i++) {
            ask(
                    a,
                    XtpServices.SEND
                            .request()
                            .with(
                                    Service.DATA,
                                    Source.of(exactly((setting.lossy() ? 9000 : 3000) + random.nextInt(2000))))
                            .with(XtpServices.EOM, true));
        }
        sim.runUntil(() -> Runs.signals(a, "sent").size() >= 2, Duration.ofSeconds(1));
        setting.meanwhile().accept(run);
        ask(a, "close");
        sim.runUntil(() -> sim.hosts().stream().allMatch(Runs::isOver), Duration.ofSeconds(12));
    }

    private void pair(String ofA, String ofB) {
        sim.addLink(carrier(), run.link());
        sim.addHost("A", Role.INITIATOR).parameters(ofA);
        sim.addHost("B", Role.RESPONDER).parameters(ofB);
        run.start(sim);
    }

    private Carrier carrier() {
        List<Carrier> all = Runs.XTP.carriers();
        return all.get(random.nextInt(all.size()));
    }

    private void group(Impairments link, int receivers, String transmitter, String receiver) {
        Carrier carrier = run.pick(Carrier.IPV4, Carrier.IPV4, Carrier.IPV6, Carrier.ETHERNET, Carrier.FDDI);
        sim.addLink(carrier, link);
        sim.addHost("A", Role.INITIATOR).peer(carrier.group(1)).parameters(transmitter);
        for (int i = 1; i <= receivers; i++) {
            sim.addHost("R" + i, Role.RESPONDER).peer(carrier.group(1)).parameters(TIMERS + " " + receiver);
        }
    }

    private String parameters(Profile profile) {
        StringBuilder out = new StringBuilder(TIMERS + " maxdata=" + run.pick(200, 700, 1400));
        if (!profile.singleMessage()) {
            out.append(" window=").append(run.pick(1000, 4000, 131_072));
        }
        List<String> flags = new ArrayList<>(List.of(
                "go-back-n=yes",
                "sort=3",
                "key-exchange=no",
                "outrate=200000 outburst=3000",
                "inrate=100000",
                "address-format=null"));
        if (profile == Profile.UNSPECIFIED) {
            flags.addAll(List.of("res=yes", "noflow=yes", "fastnak=yes", "edge=yes", "noerr=yes", "nocheck=yes"));
        }
        flags.stream()
                .filter(flag -> random.nextInt(6) == 0)
                .forEach(flag -> out.append(' ').append(flag));
        return out.toString();
    }

    /** Something that a user may do in the middle of a transfer. */
    private void meddle(Host host, Profile profile) {
        switch (random.nextInt(12)) {
            case 0 ->
                ask(host, "status " + (profile == Profile.UNSPECIFIED ? run.pick("sreq", "dreq", "edge") : "sreq"));
            case 1 ->
                ask(
                        host,
                        "negotiate "
                                + (profile == Profile.UNSPECIFIED
                                        ? run.pick("inrate=50000", "res=yes", "noflow=yes", "fastnak=yes")
                                        : "inrate=50000"));
            case 2, 5 -> {
                ask(host, "pause");
                sim.runFor(Duration.ofMillis(run.pick(5, 50, 700)));
                ask(host, "resume");
            }
            default -> pause();
        }
    }

    private void pause() {
        sim.runFor(Duration.ofMillis(run.pick(0, 0, 3, 30)));
    }

    private void finish() {
        sim.runUntil(() -> sim.hosts().stream().allMatch(Runs::isOver), LONGEST);
        sim.runFor(Duration.ofSeconds(1));
    }

    /** Whether all that is sent with these modes reaches the tap. */
    private boolean arrives(String modes) {
        return !modes.contains("noerr") || run.link().loss() == 0;
    }

    private static boolean closed(Host host) {
        return host.hasSignalled(SignalType.Kind.CLOSED);
    }

    private Bytes data(int most) {
        return exactly(1 + random.nextInt(most));
    }

    private Bytes exactly(int size) {
        byte[] bytes = new byte[size];
        random.nextBytes(bytes);
        return Bytes.of(bytes);
    }

    private static Request connect(Bytes data) {
        return XtpServices.CONNECT.request().with(Service.DATA, Source.of(data));
    }

    private static void ask(Host host, String line) {
        accepts(() -> host.request(line));
    }

    private static boolean ask(Host host, Request request) {
        return accepts(() -> host.request(request));
    }

    /** A user cannot know that the link has ended the association, so a refusal is part of the story. */
    private static boolean accepts(Runnable request) {
        try {
            request.run();
            return true;
        } catch (Problem refusal) {
            return false;
        }
    }

    /** One user's stream. */
    private final class Writer {
        private final Host host;
        private final Profile profile;
        private final ByteArrayOutputStream written = new ByteArrayOutputStream();

        Writer(Host host, Profile profile) {
            this.host = host;
            this.profile = profile;
        }

        void connect(boolean withData) {
            Bytes data = data(2000);
            if (!withData) {
                ask(host, "connect");
            } else if (ask(host, Story.connect(data))) {
                written.writeBytes(data.toArray());
            }
        }

        void write(boolean last) {
            Bytes data = data(run.pick(50, 2000, 6000));
            Request send = XtpServices.SEND
                    .request()
                    .with(Service.DATA, Source.of(data))
                    .with(XtpServices.LAST, last);
            send = random.nextInt(4) == 0 ? send.with(XtpServices.BTAG, 7L) : send;
            if (profile == Profile.UNSPECIFIED) {
                send = send.with(XtpServices.EOM, random.nextBoolean()).with(XtpServices.DREQ, random.nextInt(8) == 0);
            }
            if (ask(host, send)) {
                written.writeBytes(data.toArray());
            }
        }

        void close() {
            if (random.nextBoolean()) {
                write(true);
            } else {
                ask(host, "close");
            }
        }

        void list(boolean finished) {
            sent.add(new Sent(Bytes.of(written.toByteArray()), finished && written.size() > 0));
        }
    }
}
