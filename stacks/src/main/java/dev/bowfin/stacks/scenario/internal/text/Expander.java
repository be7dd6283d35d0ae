package dev.bowfin.stacks.scenario.internal.text;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.internal.TextFiles;
import dev.bowfin.stacks.engine.internal.Quantities;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes out includes, calls and tables, and sorts the lines into cases. */
public final class Expander {
    public static final int MAX_DEPTH = 32;
    static final int MAX_LINES = 500_000;

    private static final int MAX_CHARACTERS = 32 << 20;
    private static final Pattern PARAMETER = Pattern.compile("\\$(?:\\{(\\w+)}|(\\w+))");

    /** The lines above the first case. */
    final List<Line> shared = new ArrayList<>();

    /** Each starts with its {@code case} line. */
    final List<List<Line>> cases = new ArrayList<>();

    private final Map<String, Block> blocks = new LinkedHashMap<>();
    private @Nullable List<Line> current = shared;
    private long lines;
    private long characters;
    private long held;

    public Expander(String text, Path file, Folder folder) {
        expand(Line.read(text, file, null, folder), 0);
    }

    public List<Line> shared() {
        return shared;
    }

    public List<List<Line>> cases() {
        return cases;
    }

    private void expand(List<Line> source, int depth) {
        int i = 0;
        while (i < source.size()) {
            Line line = source.get(i);
            count(line, 1);
            if (depth > MAX_DEPTH) {
                throw line.problem(
                        "Calls, includes and tables are nested more than " + MAX_DEPTH + " deep",
                        "See that none of them contains itself");
            }
            String keyword = line.keyword();
            int end = keyword.equals("define") || keyword.equals("for") ? Line.endOfBlock(source, i) : i;
            switch (keyword) {
                case "define" -> define(line, source.subList(i + 1, end));
                case "for" -> table(line, source.subList(i + 1, end), depth);
                case "include" -> expand(include(line), depth + 1);
                case "call" -> expand(Words.read(line, this::call), depth + 1);
                case "case" -> startCase(line);
                case "preamble", "postamble" -> phase(line, depth);
                default -> emit(line);
            }
            i = end + 1;
        }
    }

    private void startCase(Line line) {
        count(line, shared.size());
        current = new ArrayList<>(List.of(line));
        cases.add(current);
    }

    private void phase(Line line, int depth) {
        emit(line.with(line.keyword()));
        if (!line.rest().isEmpty()) {
            expand(List.of(line.withoutKeyword()), depth + 1);
            emit(line.with("end"));
        }
    }

    private void emit(Line line) {
        if (current == null) {
            throw line.problem("This line comes after a table of cases and belongs to none", "Start a case above it");
        }
        current.add(line);
    }

    private void count(Line line, int more) {
        lines += more;
        characters += line.text().length();
        if (lines > MAX_LINES || characters > MAX_CHARACTERS) {
            throw line.problem(
                    "Written out, the file has over " + Text.count(MAX_LINES, "line") + " or 32 MiB",
                    "Split it, or use \"repeat\"");
        }
    }

    private List<Line> include(Line line) {
        String name = Quantities.unquote(line.rest());
        try {
            if (name.isEmpty()) {
                throw new Problem("A file name is missing after \"include\"", "Add it");
            }
            Path file = line.folder().file(name);
            String text = TextFiles.read(file);
            characters += text.length();
            List<Line> included = Line.read(text, file, line, line.folder().beside(file));
            // They are all held while an include among them is read, so they count at once.
            held += included.size();
            if (held > MAX_LINES) {
                throw new Problem(
                        "The included files have more than " + Text.count(MAX_LINES, "line"), "Include fewer");
            }
            return included;
        } catch (Problem unreadable) {
            throw line.problem(unreadable);
        }
    }

    private void define(Line line, List<Line> body) {
        Block block = Words.read(line, words -> {
            words.next("");
            Block defined = new Block(words.next("A name"), new ArrayList<>(), new HashMap<>(), body);
            for (String parameter : words.terms()) {
                String[] parts = parameter.split("=", 2);
                defined.parameters.add(Variables.name(parts[0]));
                if (parts.length > 1) {
                    defined.defaults.put(Variables.name(parts[0]), parts[1]);
                }
            }
            return defined;
        });
        blocks.put(block.name.toLowerCase(Locale.ROOT), block);
    }

    private List<Line> call(Words words) {
        words.next("");
        String name = words.next("A block's name");
        if (blocks.isEmpty()) {
            throw new Problem("There is no block " + Words.quoted(name), "Define it above this line");
        }
        Block block = Words.named(name, blocks.values(), Block::name, "block");
        Map<String, String> values = new HashMap<>();
        while (words.more()) {
            String argument = words.term();
            String[] parts = argument.split("=", 2);
            String key = parts[0].replace("$", "").toLowerCase(Locale.ROOT);
            if (parts.length > 1 && block.parameters.contains(key)) {
                values.put(key, parts[1]);
            } else {
                String open = block.parameters.stream()
                        .filter(parameter -> !values.containsKey(parameter))
                        .findFirst()
                        .orElseThrow(() -> new Problem(
                                block.name + " takes " + Text.count(block.parameters.size(), "value"),
                                "Leave out " + Words.quoted(argument)));
                values.put(open, argument);
            }
        }
        block.defaults.forEach(values::putIfAbsent);
        for (String parameter : block.parameters) {
            if (!values.containsKey(parameter)) {
                throw new Problem(block.name + " needs a value for $" + parameter, "Add it");
            }
        }
        return substitute(block.body, values, words.line);
    }

    private void table(Line line, List<Line> block, int depth) {
        List<String> names = new ArrayList<>();
        List<List<String>> rows = Words.read(line, words -> {
            words.next("");
            do {
                names.add(Variables.name(words.next("A variable").replace(",", "")));
            } while (words.more() && !words.take("in"));
            List<List<String>> listed = new ArrayList<>();
            if (words.more() && names.size() == 1) {
                split(words.text(), ',').forEach(value -> listed.add(List.of(value)));
            }
            return listed;
        });
        int first = 0;
        while (first < block.size() && block.get(first).keyword().startsWith("|")) {
            rows.add(cells(block.get(first++), names.size()));
        }
        if (rows.isEmpty()) {
            throw line.problem("This \"for\" has no values", "Write \"for $x in A, B\", or rows like | A | B |");
        }
        int casesBefore = cases.size();
        for (List<String> row : rows) {
            Map<String, String> values = new HashMap<>();
            for (int i = 0; i < names.size(); i++) {
                values.put(names.get(i), row.get(i));
            }
            count(line, 1);
            expand(substitute(block.subList(first, block.size()), values, line.caller()), depth + 1);
        }
        current = cases.size() > casesBefore ? null : current;
    }

    private static List<String> cells(Line row, int columns) {
        List<String> cells = split(row.text().strip().substring(1), '|');
        if (cells.size() > columns && cells.get(cells.size() - 1).isEmpty()) {
            cells.remove(cells.size() - 1);
        }
        if (cells.size() != columns) {
            throw row.problem("This row has " + Text.count(cells.size(), "cell"), "Give it " + columns);
        }
        return cells;
    }

    /** Splits at a character that is not within quotes or parentheses. */
    public static List<String> split(String text, char separator) {
        List<String> parts = new ArrayList<>();
        boolean quoted = false;
        int start = 0;
        for (int i = 0, depth = 0; i < text.length(); i += quoted && text.charAt(i) == '\\' ? 2 : 1) {
            char c = text.charAt(i);
            quoted ^= c == '"';
            depth += quoted ? 0 : c == '(' ? 1 : c == ')' ? -1 : 0;
            if (c == separator && !quoted && depth == 0) {
                parts.add(text.substring(start, i).strip());
                start = i + 1;
            }
        }
        parts.add(text.substring(start).strip());
        return parts;
    }

    private List<Line> substitute(List<Line> body, Map<String, String> values, @Nullable Line caller) {
        List<Line> written = new ArrayList<>();
        for (Line line : body) {
            String text = PARAMETER.matcher(line.text()).replaceAll(found -> {
                String name = found.group(found.group(1) == null ? 2 : 1).toLowerCase(Locale.ROOT);
                String value = values.getOrDefault(name, found.group());
                characters += value.length();
                count(line.with(""), 0);
                return Matcher.quoteReplacement(value);
            });
            if (!text.isBlank()) {
                written.add(new Line(line.place(), "", caller, line.folder()).with(text));
            }
        }
        return written;
    }

    private record Block(String name, List<String> parameters, Map<String, String> defaults, List<Line> body) {}
}
