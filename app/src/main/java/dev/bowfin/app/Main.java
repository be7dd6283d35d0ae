package dev.bowfin.app;

import dev.bowfin.app.cli.Cli;
import dev.bowfin.app.cli.Console;

/** The entry point. */
public final class Main {
    private Main() {}

    public static void main(String[] args) {
        System.exit(Cli.run(Console.system(), args));
    }
}
