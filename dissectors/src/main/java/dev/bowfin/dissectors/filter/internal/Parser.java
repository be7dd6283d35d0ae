package dev.bowfin.dissectors.filter.internal;

import dev.bowfin.dissectors.filter.FilterProblem;
import dev.bowfin.dissectors.filter.internal.Syntax.Form;
import dev.bowfin.dissectors.filter.internal.Token.Kind;
import dev.bowfin.dissectors.internal.Text;
import java.util.ArrayList;
import java.util.List;

/** Builds the syntax tree. From loosest to tightest: or, xor, and, not, relations, &amp;, sums, products. */
final class Parser {
    static final List<String> RELATIONS =
            List.of("==", "!=", ">", "<", ">=", "<=", "in", "contains", "~", "===", "!==");

    private static final int MAX_DEPTH = 64;
    private static final List<String> LOGIC = List.of("||", "^^", "&&");
    private static final List<List<String>> ARITHMETIC =
            List.of(List.of("&"), List.of("+", "-"), List.of("*", "/", "%"));

    private final String text;
    private final List<Token> tokens;
    private int at;
    private int depth;

    private Parser(String text, List<Token> tokens) {
        this.text = text;
        this.tokens = tokens;
    }

    static Syntax parse(String text, List<Token> tokens) {
        Parser parser = new Parser(text, tokens);
        Syntax whole = parser.logic(0);
        Token rest = parser.peek();
        if (rest.is(")")) {
            throw rest.problem("This parenthesis closes nothing", "Remove it");
        }
        if (rest.kind() != Kind.END) {
            String remedy = Text.nearest(rest.text(), List.of("contains", "matches"))
                    .map(near -> "Did you mean " + near + "?")
                    .orElse("Join tests with \"and\" or \"or\", and put text with spaces in double quotes");
            throw parser.unexpected("An operator", remedy);
        }
        return whole;
    }

    private Syntax logic(int level) {
        if (level == LOGIC.size()) {
            return negation();
        }
        Syntax first = logic(level + 1);
        Token sign = peek();
        if (!sign.is(LOGIC.get(level))) {
            return first;
        }
        List<Syntax> parts = new ArrayList<>(List.of(first));
        while (take(LOGIC.get(level))) {
            parts.add(logic(level + 1));
        }
        return Syntax.of(Form.LOGIC, sign, parts);
    }

    private Syntax negation() {
        Token first = peek();
        if (take("!")) {
            descend();
            Syntax negated = negation();
            depth--;
            return Syntax.of(Form.NOT, first, List.of(negated));
        }
        boolean quantifier =
                first.text().equalsIgnoreCase("any") || first.text().equalsIgnoreCase("all");
        if (first.kind() == Kind.WORD && quantifier) {
            at++;
            return relation(first);
        }
        return relation(tokens.get(tokens.size() - 1));
    }

    /** @param quantifier the end token if there is none */
    private Syntax relation(Token quantifier) {
        List<Syntax> parts = new ArrayList<>(List.of(arithmetic(0)));
        Token not = peek();
        boolean negated = not.is("!") && tokens.get(at + 1).is("in") && take("!");
        List<Syntax> chain = new ArrayList<>();
        while (atOneOf(RELATIONS)) {
            Token sign = tokens.get(at++);
            if (sign.is("in")) {
                members(parts);
            } else {
                parts.add(arithmetic(0));
            }
            Syntax relation = Syntax.of(Form.RELATION, sign, parts);
            chain.add(
                    quantifier.kind() == Kind.END
                            ? relation
                            : Syntax.of(Form.QUANTIFIED, quantifier, List.of(relation)));
            if (sign.is("in")) {
                break;
            }
            parts = new ArrayList<>(List.of(parts.get(1)));
        }
        if (chain.isEmpty()) {
            if (quantifier.kind() != Kind.END) {
                throw unexpected("A comparison", "Write it like: all ip.addr == 192.0.2.0/24");
            }
            return parts.get(0);
        }
        Syntax whole = chain.size() == 1
                ? chain.get(0)
                : Syntax.of(Form.LOGIC, new Token(Kind.SIGN, "&&", not.start(), not.end()), chain);
        return negated ? Syntax.of(Form.NOT, not, List.of(whole)) : whole;
    }

    private void members(List<Syntax> parts) {
        expect("{", "Write a set like {1, 5..9}");
        do {
            Syntax low = arithmetic(0);
            Token dots = peek();
            parts.add(take("..") ? Syntax.of(Form.RANGE, dots, List.of(low, arithmetic(0))) : low);
        } while (take(",") || (peek().kind() != Kind.SIGN && peek().kind() != Kind.END));
        expect("}", "Close the set");
    }

    private Syntax arithmetic(int level) {
        if (level == ARITHMETIC.size()) {
            return signed();
        }
        int outer = depth;
        Syntax left = arithmetic(level + 1);
        while (atOneOf(ARITHMETIC.get(level))) {
            descend();
            Token sign = tokens.get(at++);
            left = Syntax.of(Form.ARITHMETIC, sign, List.of(left, arithmetic(level + 1)));
        }
        depth = outer;
        return left;
    }

    private Syntax signed() {
        int outer = depth;
        descend();
        Token sign = peek();
        Syntax value;
        if (take("-")) {
            value = Syntax.of(Form.NEGATIVE, sign, List.of(signed()));
        } else {
            value = take("+") ? signed() : primary();
        }
        if (take("#")) {
            take("-");
            boolean backwards = tokens.get(at - 1).is("-");
            Token layers = peek();
            if (layers.kind() != Kind.WORD && layers.kind() != Kind.SLICE) {
                throw unexpected("A layer's number", "Write it like ip.src#2");
            }
            at++;
            String which = (backwards ? "-" : "") + layers.text();
            value = Syntax.of(Form.LAYER, new Token(Kind.SLICE, which, layers.start(), layers.end()), List.of(value));
        }
        while (peek().kind() == Kind.SLICE) {
            descend();
            value = Syntax.of(Form.SLICE, tokens.get(at++), List.of(value));
        }
        depth = outer;
        return value;
    }

    private Syntax primary() {
        Token first = peek();
        if (take("(") || take("{")) {
            Syntax inner = logic(0);
            expect(first.is("(") ? ")" : "}", "Close what opens at column " + (first.start() + 1));
            return inner;
        }
        if (first.kind() == Kind.SIGN || first.kind() == Kind.END || first.kind() == Kind.SLICE) {
            throw unexpected("A field or value", at == 0 ? "Start with a field, as in frame.len > 60" : "Add one");
        }
        at++;
        if (first.kind() != Kind.WORD || !take("(")) {
            return Syntax.of(Form.ATOM, first, List.of());
        }
        List<Syntax> arguments = new ArrayList<>();
        do {
            arguments.add(arithmetic(0));
        } while (take(","));
        int end = peek().end();
        expect(")", "Close the call");
        return new Syntax(Form.CALL, first, arguments, first.start(), end);
    }

    private void descend() {
        if (++depth > MAX_DEPTH) {
            throw peek().problem("The filter is nested more than " + MAX_DEPTH + " deep", "Write it more simply");
        }
    }

    private Token peek() {
        return tokens.get(at);
    }

    private boolean atOneOf(List<String> signs) {
        return peek().kind() == Kind.SIGN && signs.contains(peek().text());
    }

    private boolean take(String sign) {
        boolean there = peek().is(sign);
        at += there ? 1 : 0;
        return there;
    }

    private void expect(String sign, String remedy) {
        if (!take(sign)) {
            throw unexpected("\"" + sign + "\"", remedy);
        }
    }

    private FilterProblem unexpected(String wanted, String remedy) {
        Token found = peek();
        String where = found.kind() == Kind.END
                ? "at the end of the filter"
                : "before " + Constants.quoted(text.substring(found.start(), found.end()));
        return found.problem(wanted + " is missing " + where, remedy);
    }
}
