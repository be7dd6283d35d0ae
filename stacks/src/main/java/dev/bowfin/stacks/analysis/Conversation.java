package dev.bowfin.stacks.analysis;

import dev.bowfin.dissectors.Provided;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.observe.End;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A connection or association. Names and sentences may hold raw text from the trace. */
@Provided
public interface Conversation extends Span {
    int id();

    Stack stack();

    String name(End end);

    /** How it ended or why it failed. */
    Optional<Verdict> verdict();

    /** What became of the data that one end sent. */
    Loss loss(End sender);

    /** Further facts for people to read, such as estimated timers. */
    Map<String, String> details();

    /** A sentence without its full stop, and the frames that prove it. */
    record Verdict(String sentence, List<Integer> frames) {}
}
