package dev.bowfin.dissectors.filter.internal;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.filter.FilterProblem;
import dev.bowfin.dissectors.filter.internal.Syntax.Form;
import dev.bowfin.dissectors.filter.internal.Token.Kind;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Catalog;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks the types of a filter's values and builds their operands. */
final class Operands {
    private static final Constant ZERO = new Constant(FieldType.SIGNED, 0);

    /** Every field that the filter names. */
    final Set<Field> named = new LinkedHashSet<>();

    /** Those whose values must be extracted from each frame. */
    final Set<Field> extracted = new LinkedHashSet<>();

    private final Catalog catalog;
    private final Map<FieldSet, Extraction> extractions;

    Operands(Catalog catalog, Map<FieldSet, Extraction> extractions) {
        this.catalog = catalog;
        this.extractions = extractions;
    }

    @Nullable
    Field field(Syntax syntax) {
        return syntax.form() == Form.ATOM && syntax.token().kind() == Kind.WORD
                ? catalog.findField(syntax.text()).orElse(null)
                : null;
    }

    /** Whether it names a field, from which it takes its type. */
    boolean typed(Syntax syntax) {
        if (syntax.form() == Form.SLICE || syntax.form() == Form.LAYER) {
            return true;
        }
        for (Syntax part : syntax.parts()) {
            if (typed(part)) {
                return true;
            }
        }
        return field(syntax) != null;
    }

    /** @param like what it will be compared or combined with, which says how to read a literal */
    Operand build(Syntax syntax, @Nullable Operand like) {
        return switch (syntax.form()) {
            case ATOM -> atom(syntax, like);
            case LAYER -> layered(syntax);
            case SLICE -> new Sliced(bytes(syntax.part(0), "has no bytes to slice"), Span.parse(syntax.token()));
            case CALL -> call(syntax, like);
            case NEGATIVE -> negative(syntax, like);
            case ARITHMETIC -> arithmetic(syntax, like);
            default -> throw syntax.problem("A test cannot be used as a value", "Join tests with \"and\" or \"or\"");
        };
    }

    /** An operand that can be compared with another. */
    Operand comparable(Syntax syntax, Operand with) {
        Operand operand = build(syntax, with);
        if (with.type.isBytes() && !operand.type.isBytes()) {
            Operand bytes = Functions.asBytes(operand);
            operand = bytes == null ? operand : bytes;
        }
        boolean alike = operand.type == with.type
                || (operand.integer() && with.integer())
                || (operand.type.isBytes() && with.type.isBytes());
        if (!alike) {
            throw syntax.problem(
                    "This is " + Constants.noun(operand.type) + ", and the other side is " + Constants.noun(with.type),
                    "Compare like with like");
        }
        return operand;
    }

    Operand bytes(Syntax syntax, String otherwise) {
        Operand operand = build(syntax, null);
        Operand bytes = Functions.asBytes(operand);
        if (bytes == null) {
            throw syntax.problem(
                    "This is " + Constants.noun(operand.type) + ", which " + otherwise,
                    "Use a protocol, or a field of bytes or text");
        }
        return bytes;
    }

    private Operand atom(Syntax atom, @Nullable Operand like) {
        Field field = field(atom);
        // A label wins over a protocol of the same name: "Data" is both.
        if (field != null
                && (like == null || Constants.label(atom.token(), like.field).isEmpty())) {
            named.add(field);
            extracted.add(field);
            return new FieldOperand(field, Objects.requireNonNull(extractions.get(field.set())));
        }
        if (like == null) {
            throw notAField(atom);
        }
        Constant constant = Constants.read(atom.token(), like.type, like.field);
        if (constant == null) {
            String text = atom.text();
            int dot = text.indexOf('.');
            boolean meantField =
                    dot > 0 && catalog.findField(text.substring(0, dot)).isPresent();
            throw meantField ? notAField(atom) : Constants.notAValue(atom.token(), like.type, like.field);
        }
        return constant;
    }

    private FilterProblem notAField(Syntax atom) {
        String word = atom.text();
        if (atom.token().kind() != Kind.WORD || Character.isDigit(word.charAt(0))) {
            return atom.problem("A field is needed here, not a value", "Compare a field, as in frame.len > 60");
        }
        List<String> names = new ArrayList<>();
        List<String> endings = new ArrayList<>();
        for (Field field : catalog.fields()) {
            names.add(field.name());
            if (field.name().endsWith("." + word)) {
                endings.add(field.name());
            }
        }
        String remedy = Text.nearest(word, names)
                .filter(near -> endings.isEmpty())
                .or(() -> endings.stream().findFirst())
                .map(near -> "Did you mean " + near + "?")
                .orElse("Run \"bowfin fields\" for the list");
        return atom.problem("There is no field " + Constants.quoted(word), remedy);
    }

    private Operand layered(Syntax syntax) {
        Field field = field(syntax.part(0));
        if (field == null) {
            throw syntax.part(0).form() == Form.ATOM
                    ? notAField(syntax.part(0))
                    : syntax.problem("Only a field has layers", "Write it like ip.src#2");
        }
        try {
            catalog.protocol(field.set().root().name());
        } catch (Problem noProtocol) {
            throw syntax.problem(field.name() + " belongs to no layer", "Leave out the # and its number");
        }
        named.add(field);
        return new Layered(field, Span.parse(syntax.token()));
    }

    private Operand call(Syntax call, @Nullable Operand like) {
        String name = Functions.name(call);
        if (!name.equals("min") && !name.equals("max")) {
            if (call.parts().size() > 1) {
                throw call.problem(name + "() takes one argument", "Remove the others");
            }
            return Functions.apply(call, build(call.part(0), name.equals("abs") && !typed(call) ? like : null));
        }
        int lead = 0;
        while (lead < call.parts().size() - 1 && !typed(call.part(lead))) {
            lead++;
        }
        Operand first = valued(call.part(lead), typed(call) ? null : like);
        Operand[] arguments = new Operand[call.parts().size()];
        for (int i = 0; i < arguments.length; i++) {
            arguments[i] = i == lead ? first : comparable(call.part(i), first);
        }
        return new Functions.Extreme(first, arguments, name.equals("max"));
    }

    /** An operand that is more than a heading. */
    Operand valued(Syntax syntax, @Nullable Operand like) {
        Operand operand = build(syntax, like);
        if (operand.type == FieldType.GROUP) {
            throw syntax.problem("This field is a heading and has no value", "Use it on its own, or a field under it");
        }
        return operand;
    }

    private Operand negative(Syntax syntax, @Nullable Operand like) {
        Operand value = build(syntax.part(0), like);
        if (!value.integer() && value.type != FieldType.DURATION) {
            throw syntax.problem("Only numbers and time spans can be negative", "Remove the minus sign");
        }
        FieldType type = value.integer() ? FieldType.SIGNED : value.type;
        return value instanceof Constant && value.number(0) >= 0
                ? new Constant(type, -value.number(0))
                : new Arithmetic(syntax, '-', type, ZERO, value);
    }

    private Operand arithmetic(Syntax syntax, @Nullable Operand like) {
        char sign = syntax.text().charAt(0);
        boolean scaling = sign == '*' || sign == '/';
        Operand left;
        Operand right;
        if (!typed(syntax.part(0)) && typed(syntax.part(1))) {
            right = build(syntax.part(1), null);
            left = build(syntax.part(0), partner(right, sign == '*'));
        } else {
            left = build(syntax.part(0), typed(syntax) ? null : like);
            right = build(syntax.part(1), partner(left, scaling));
        }
        if ((sign == '/' || sign == '%') && right instanceof Constant && right.number(0) == 0) {
            throw syntax.problem("This divides by zero", "Divide by another number");
        }
        FieldType type = resultType(sign, left, right);
        if (type == null) {
            throw syntax.problem(
                    sign + " cannot combine " + Constants.noun(left.type) + " and " + Constants.noun(right.type),
                    "Use it on numbers");
        }
        return new Arithmetic(syntax, sign, type, left, right);
    }

    /** What a literal is like when it is combined with an operand. */
    private static Operand partner(Operand operand, boolean scaling) {
        if (operand.type == FieldType.BOOLEAN || (scaling && operand.type == FieldType.DURATION)) {
            return ZERO;
        }
        return operand.type == FieldType.TIME ? new Constant(FieldType.DURATION, 0) : operand;
    }

    private static @Nullable FieldType resultType(char sign, Operand left, Operand right) {
        if (left.integer() && right.integer()) {
            return left.signed() || right.signed() ? FieldType.SIGNED : FieldType.UNSIGNED;
        }
        if (sign == '&') {
            boolean address = left.type == right.type && (left.type == FieldType.MAC || left.type == FieldType.IPV4);
            return address || (left.type.isBytes() && right.type.isBytes()) ? left.type : null;
        }
        if (sign == '*' || sign == '/') {
            boolean scaled = (left.type == FieldType.DURATION && right.integer())
                    || (sign == '*' && left.integer() && right.type == FieldType.DURATION);
            return scaled ? FieldType.DURATION : null;
        }
        if (sign == '-' && left.type == FieldType.TIME && right.type == FieldType.TIME) {
            return FieldType.DURATION;
        }
        boolean time = left.type == FieldType.TIME || left.type == FieldType.DURATION;
        return time && right.type == FieldType.DURATION ? left.type : null;
    }
}
