package dev.bowfin.app.ui.scenario;

import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.engine.Service;
import java.util.List;

/** What a new scenario starts as. It uses only the services and signals that every protocol has, and passes. */
final class Template {
    private static final int WIDTH = 56;

    private Template() {}

    static String of(Stack stack) {
        return "protocol " + stack.name() + "\n" + """
                title Connect, send and close
                link delay=10ms      # try adding loss=10%
                engine A initiator
                engine B responder

                A connect
                A expect connected
                A send "Hello"
                A expect sent
                B expect data from A
                A close
                A expect closed
                expect no errors

                """
                + comment(
                        "Services:",
                        stack.services().stream().map(Service::name).toList());
    }

    private static String comment(String heading, List<String> words) {
        StringBuilder out = new StringBuilder("# " + heading);
        for (String word : words) {
            boolean full = out.length() - out.lastIndexOf("\n") + word.length() > WIDTH;
            out.append(full ? "\n#   " : " ").append(word);
        }
        return out.append('\n').toString();
    }
}
