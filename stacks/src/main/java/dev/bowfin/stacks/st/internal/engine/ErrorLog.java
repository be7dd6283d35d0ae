package dev.bowfin.stacks.st.internal.engine;

import static dev.bowfin.dissectors.st.internal.StFields.OP;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.st.internal.LoggedError;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.StServices;
import java.util.EnumMap;
import java.util.Map;

/** The log of one Port (clause 10). */
final class ErrorLog {
    /** After this many, only each doubling of a count is signalled, so that a flood does not become one of signals. */
    private static final int ALWAYS_SIGNALLED = 4;

    private final Device device;
    private final Map<LoggedError, Long> counts = new EnumMap<>(LoggedError.class);
    private final Map<LoggedError, Integer> opcodes = new EnumMap<>(LoggedError.class);

    ErrorLog(Device device) {
        this.device = device;
    }

    void add(LoggedError error) {
        long count = counts.merge(error, 1L, Long::sum);
        if (count <= ALWAYS_SIGNALLED || Long.bitCount(count) == 1) {
            Signal signal = StServices.LOGGED.with("error", error.toString()).with("count", count);
            Integer opcode = opcodes.get(error);
            device.signal(opcode == null ? signal : signal.with("opcode", opcode));
        }
    }

    void add(LoggedError error, Message cause) {
        if (error.keepsOpcode()) {
            opcodes.put(error, cause.getInt(OP));
        }
        add(error);
    }

    void inspect(Engine.Inspector out) {
        counts.forEach((error, count) -> out.value(error.toString(), count));
        opcodes.forEach((error, code) -> out.value(error.toString().replace("_Error", "_Value"), Text.hex(code, 2)));
    }
}
