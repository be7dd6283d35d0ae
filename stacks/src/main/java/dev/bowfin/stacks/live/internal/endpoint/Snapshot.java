package dev.bowfin.stacks.live.internal.endpoint;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.engine.Engine;
import java.util.ArrayList;
import java.util.List;

/**
 * An engine's states, variables and timers at one moment.
 *
 * @param time nanoseconds since the endpoint started
 */
public record Snapshot(long time, List<Section> sections) {
    /** The lines about one connection, transfer or the like. */
    public record Section(String title, List<Entry> entries) {}

    /** A variable, or a timer whose value is the time left or "off". The text is safe to print. */
    public record Entry(String name, String value, boolean timer) {}

    static Snapshot of(Engine engine, long now) {
        List<Section> sections = new ArrayList<>();
        engine.inspect(new Engine.Inspector() {
            @Override
            public void section(String title) {
                sections.add(new Section(Text.printable(title), new ArrayList<>()));
            }

            @Override
            public void value(String name, Object value) {
                add(new Entry(name, Text.printable(String.valueOf(value)), false));
            }

            @Override
            public void timer(String name, long deadline) {
                long millis = Math.max(0, deadline - now) / 1_000_000;
                add(new Entry(name, deadline == Engine.NEVER ? "off" : Text.duration(millis * 1_000_000), true));
            }

            private void add(Entry entry) {
                if (sections.isEmpty()) {
                    section("");
                }
                sections.get(sections.size() - 1).entries().add(entry);
            }
        });
        return new Snapshot(now, sections);
    }
}
