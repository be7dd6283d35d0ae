package dev.bowfin.app.export;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.AtomicFile;
import dev.bowfin.dissectors.internal.FileProblems;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.analysis.Content;
import dev.bowfin.stacks.analysis.Conversation;
import dev.bowfin.stacks.analysis.Part;
import dev.bowfin.stacks.analysis.Payload;
import dev.bowfin.stacks.analysis.Span;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.IntConsumer;

/** Writes payloads to a folder, with a manifest. File names owe nothing to text from the trace. */
public final class Extraction {
    public static final int MAX_FILES = 100_000;

    private final List<? extends Span> spans;
    private final long total;
    private final AtomicInteger files = new AtomicInteger();
    private long bytes;
    private final Map<Content.Status, Integer> incomplete = new EnumMap<>(Content.Status.class);

    /**
     * Takes the payloads of whole conversations, or each part's share of its payloads.
     *
     * @throws Problem if they are more than the limit
     */
    public Extraction(List<? extends Span> spans, int maxFiles) {
        this.spans = spans;
        this.total = spans.stream().mapToLong(each -> each.payloads().size()).sum();
        if (total > maxFiles) {
            throw new Problem(
                    "That would write " + Text.count(total, "file") + ", and the limit is " + maxFiles,
                    "Choose one conversation with --conversation, or raise the limit with --max-files");
        }
    }

    /** Writes content to one file, which appears only when it is whole. */
    public static void save(Content content, Path file) {
        save(content, file, AtomicFile::commit);
    }

    private static void save(Content content, Path file, Consumer<AtomicFile> commit) {
        try (AtomicFile out = AtomicFile.create(file)) {
            content.writeTo(out.stream());
            commit.accept(out);
        } catch (IOException e) {
            throw FileProblems.writing(file.toString(), e);
        }
    }

    /** A conversation's payload, or a part's share of one. */
    public static Content content(Span span, Payload payload) {
        return span instanceof Part part ? payload.content(part) : payload.content();
    }

    /** Such as {@code 0001-st-0002-write-initiator.bin}, or {@code .open.incomplete.bin} at the end; {@code place} counts the span's payloads from 1. */
    public static String fileName(Span span, Payload payload, int place, Content content) {
        Conversation conversation = payload.conversation();
        String words = String.format(
                Locale.ROOT,
                "%04d-%s%s-%04d-%s-%s",
                conversation.id(),
                conversation.stack().name(),
                span instanceof Part part ? "-" + part.type().noun() + "-" + part.id() : "",
                place,
                payload.kind(),
                payload.from().word());
        return words.replaceAll("[^\\w-]", "_")
                + (content.complete() ? ".bin" : "." + content.status().word() + ".incomplete.bin");
    }

    public long total() {
        return total;
    }

    /** @param progress told how many payloads have been written; it may throw to stop the work */
    public void writeTo(Path folder, IntConsumer progress) {
        if (Files.exists(folder) && !Files.isDirectory(folder)) {
            throw new Problem(Text.printable(folder.toString()) + " is a file", "Name a folder");
        }
        try {
            Files.createDirectories(folder);
        } catch (IOException e) {
            throw FileProblems.writing(folder.toString(), e);
        }
        Path manifest = folder.resolve("manifest.json");
        try (AtomicFile file = AtomicFile.create(manifest)) {
            Json.array(file.stream(), manifest.toString(), out -> {
                for (Span span : spans) {
                    int place = 0;
                    for (Payload payload : span.payloads()) {
                        progress.accept(files());
                        write(span, payload, ++place, folder, out);
                    }
                }
            });
            file.commit();
        }
    }

    /** How many have been written; any thread may ask. */
    public int files() {
        return files.get();
    }

    public String summary(Path folder) {
        return "Wrote " + Text.count(files(), "payload") + " (" + Text.count(bytes, "byte") + ") and manifest.json to "
                + folder + "." + (incomplete.isEmpty() ? "" : " Not complete: " + Wording.tally(incomplete) + ".");
    }

    private void write(Span span, Payload payload, int place, Path folder, Json manifest) throws IOException {
        Content content = content(span, payload);
        if (span instanceof Part && content.length() == 0) {
            return;
        }
        String name = fileName(span, payload, place, content);
        save(content, folder.resolve(name), AtomicFile::commitOneOfMany);
        manifest.object(() -> {
            manifest.text("file", name);
            manifest.number("conversation", payload.conversation().id());
            manifest.text("protocol", payload.conversation().stack().name());
            ConversationJson.writePayload(manifest, payload, content);
        });
        files.incrementAndGet();
        bytes += content.length();
        if (!content.complete()) {
            incomplete.merge(content.status(), 1, Integer::sum);
        }
    }
}
