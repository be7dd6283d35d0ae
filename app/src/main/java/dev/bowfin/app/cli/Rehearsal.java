package dev.bowfin.app.cli;

import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;

/** Runs the everyday commands on one trace and prints nothing, so that the JVM can list the classes worth sharing. */
public final class Rehearsal {
    private static final List<String> COMMANDS = List.of(
            "read",
            "read -Y frame.len>0&&ip.ttl==1||frame.number<9 -T fields -e frame.number -e eth.src -e frame.time_relative",
            "read -V -c 999",
            "read -T json",
            "check",
            "conversations",
            "diagram");

    private Rehearsal() {}

    /** The argument is a trace with every protocol in it. */
    public static void main(String[] args) {
        OutputStream nowhere = OutputStream.nullOutputStream();
        Console console = new Console(InputStream.nullInputStream(), nowhere, System.err, System.getenv());
        for (String command : COMMANDS) {
            List<String> words = new ArrayList<>(List.of(command.split(" ")));
            words.add(args[0]);
            Cli.run(console, words.toArray(new String[0]));
        }
    }
}
