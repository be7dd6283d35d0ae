package dev.bowfin.dissectors.filter.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.field.internal.ValueFormat;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Packet;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The functions of the language, and the conversion to bytes that slices and searches need. */
final class Functions {
    static final List<String> NAMES = List.of("abs", "count", "len", "lower", "max", "min", "string", "upper", "vals");

    private Functions() {}

    static String name(Syntax call) {
        String name = call.text().toLowerCase(Locale.ROOT);
        if (!NAMES.contains(name)) {
            throw call.token().problem("There is no function " + Constants.quoted(name), Text.suggestion(name, NAMES));
        }
        return name;
    }

    /** Any function but min and max. */
    static Operand apply(Syntax call, Operand of) {
        String name = name(call);
        Field field = of.field;
        Operand result = switch (name) {
            case "count" -> new Count(of);
            case "len" -> length(of);
            case "abs" -> of.integer() || of.type == FieldType.DURATION ? absolute(of) : null;
            case "string" -> of.type == FieldType.TEXT ? of : string(of);
            case "vals" -> field == null || field.labels().all().isEmpty() ? null : label(of, field);
            default -> of.type == FieldType.TEXT ? cased(of, name.equals("upper")) : null;
        };
        if (result == null) {
            String takes = switch (name) {
                case "abs" -> "a number";
                case "vals" -> "a field whose values have labels";
                case "len", "string" -> "a field that has a value";
                default -> "text";
            };
            throw call.problem(name + "() cannot take " + Constants.noun(of.type), "Give it " + takes);
        }
        return result;
    }

    /** The operand as bytes, or null if its type has no one form in bytes. */
    static @Nullable Operand asBytes(Operand of) {
        if (of.type.isBytes()) {
            return of;
        }
        if (of.type != FieldType.TEXT && of.type != FieldType.MAC && of.type != FieldType.IPV4) {
            return null;
        }
        return new Mapped(FieldType.BYTES, of) {
            @Override
            void map(int index) {
                if (of.type == FieldType.TEXT) {
                    Bytes encoded = Bytes.of(of.text(index).getBytes(StandardCharsets.UTF_8));
                    addBytes(encoded.length()).put(0, encoded);
                } else {
                    int size = of.type == FieldType.MAC ? 6 : 4;
                    addBytes(size).put(0, size, of.number(index));
                }
            }
        };
    }

    private static @Nullable Operand length(Operand of) {
        Operand bytes = asBytes(of);
        int size = of.field == null || of.field.size() == 0 ? 8 : of.field.size();
        return of.type == FieldType.GROUP
                ? null
                : new Mapped(FieldType.UNSIGNED, bytes == null ? of : bytes) {
                    @Override
                    void map(int index) {
                        add(bytes == null ? size : bytes.bytes(index).length());
                    }
                };
    }

    private static Operand absolute(Operand of) {
        return new Mapped(of.type, of) {
            @Override
            void map(int index) {
                add(of.magnitude(index));
            }
        };
    }

    private static Operand cased(Operand of, boolean upper) {
        return new Mapped(FieldType.TEXT, of) {
            @Override
            void map(int index) {
                add(
                        upper
                                ? of.text(index).toUpperCase(Locale.ROOT)
                                : of.text(index).toLowerCase(Locale.ROOT));
            }
        };
    }

    private static Operand label(Operand of, Field labelled) {
        return new Mapped(FieldType.TEXT, of) {
            @Override
            void map(int index) {
                String label = labelled.labels().name(of.number(index));
                if (label != null) {
                    add(label);
                }
            }
        };
    }

    private static @Nullable Operand string(Operand of) {
        if (of.type == FieldType.GROUP || of.type == FieldType.PROTOCOL) {
            return null;
        }
        return new Mapped(FieldType.TEXT, of) {
            private final StringBuilder out = new StringBuilder();

            @Override
            void map(int index) {
                out.setLength(0);
                Field printed = of.field;
                if (of.type == FieldType.BYTES || (of.type.isBytes() && printed == null)) {
                    for (int i = 0; i < of.bytes(index).length(); i++) {
                        Text.hexDigits(
                                out.append(i == 0 ? "" : ":"), of.bytes(index).u8(i), 2);
                    }
                } else if (printed == null || of.integer()) {
                    Text.unsigned(out.append(of.negative(index) ? "-" : ""), of.magnitude(index));
                } else if (of.type.isBytes()) {
                    ValueFormat.bytes(out, printed, of.bytes(index));
                } else {
                    ValueFormat.number(out, printed, of.number(index));
                }
                add(out.toString());
            }
        };
    }

    /** A function of each value on its own. */
    private abstract static class Mapped extends Computed {
        private final Operand argument;

        Mapped(FieldType type, Operand argument) {
            super(type, null);
            this.argument = argument;
        }

        abstract void map(int index);

        @Override
        final void compute(Packet packet) {
            for (int i = 0, count = argument.load(packet); i < count; i++) {
                map(i);
            }
        }
    }

    /** Like Wireshark's, it has no value where the field is absent. */
    private static final class Count extends Computed {
        private final Operand counted;

        Count(Operand counted) {
            super(FieldType.UNSIGNED, null);
            this.counted = counted;
        }

        @Override
        void compute(Packet packet) {
            int count = counted.load(packet);
            if (count > 0) {
                add(count);
            }
        }
    }

    /** The least or greatest of all its arguments' values. */
    static final class Extreme extends Computed {
        private final Operand[] arguments;
        private final int direction;

        Extreme(Operand typed, Operand[] arguments, boolean greatest) {
            super(typed.type, typed.field);
            this.arguments = arguments;
            this.direction = greatest ? 1 : -1;
        }

        @Override
        void compute(Packet packet) {
            Operand best = null;
            int bestIndex = 0;
            for (Operand argument : arguments) {
                for (int i = 0, count = argument.load(packet); i < count; i++) {
                    if (best == null || direction * argument.compare(i, best, bestIndex) > 0) {
                        best = argument;
                        bestIndex = i;
                    }
                }
            }
            if (best != null) {
                add(best, bestIndex);
            }
        }
    }
}
