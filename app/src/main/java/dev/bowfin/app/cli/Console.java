package dev.bowfin.app.cli;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.FileProblems;
import dev.bowfin.dissectors.internal.Text;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** A command's standard streams and environment. Output is UTF-8 and is buffered until {@link #flush}. */
public final class Console {
    private final InputStream in;
    private final OutputStream out;
    private final PrintStream err;
    private final Map<String, String> environment;
    private final boolean real;

    /** A console that is no terminal. */
    public Console(InputStream in, OutputStream out, OutputStream err, Map<String, String> environment) {
        this(in, out, err, environment, false);
    }

    private Console(InputStream in, OutputStream out, OutputStream err, Map<String, String> environment, boolean real) {
        this.in = in;
        this.out = new BufferedOutputStream(out, 1 << 16);
        this.err = new PrintStream(err, true, StandardCharsets.UTF_8);
        this.environment = environment;
        this.real = real;
    }

    public static Console system() {
        return new Console(
                // A bare FileInputStream asks for its position in readNBytes, which a pipe refuses.
                new BufferedInputStream(new FileInputStream(FileDescriptor.in)),
                StandardOutput.ofProcess(),
                new FileOutputStream(FileDescriptor.err),
                System.getenv(),
                true);
    }

    /** Whether a failure, or one that caused it, only means that the reader of our output has gone. */
    static boolean isClosedPipe(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof StandardOutput.ReaderGone) {
                return true;
            }
        }
        return false;
    }

    /** Prints for as long as anyone reads. A status that is already known then survives a closed pipe. */
    static void whileHeard(Runnable printing) {
        try {
            printing.run();
        } catch (Problem problem) {
            if (!isClosedPipe(problem)) {
                throw problem;
            }
        }
    }

    /** A console that prints on standard error, for when standard output carries data. */
    Console aside() {
        return new Console(in, err, err, environment);
    }

    public InputStream in() {
        return in;
    }

    /** Standard output, for bytes. */
    public OutputStream out() {
        return out;
    }

    public PrintStream err() {
        return err;
    }

    /** Empty if the variable is not set. */
    public String environment(String name) {
        return environment.getOrDefault(name, "");
    }

    public void print(CharSequence text) {
        byte[] bytes = text.toString().getBytes(StandardCharsets.UTF_8);
        write(bytes, 0, bytes.length);
    }

    public void println(CharSequence line) {
        print(line + "\n");
    }

    public void write(byte[] bytes, int offset, int length) {
        try {
            out.write(bytes, offset, length);
        } catch (IOException e) {
            throw FileProblems.writing("standard output", e);
        }
    }

    public void flush() {
        try {
            out.flush();
        } catch (IOException e) {
            throw FileProblems.writing("standard output", e);
        }
    }

    /** Prints a line at once, for work that goes on whether or not anyone still reads. */
    void report(CharSequence line) {
        whileHeard(() -> {
            println(line);
            flush();
        });
    }

    /** One line on standard error, after all that has been printed. */
    public void tell(String message) {
        whileHeard(this::flush);
        complain(message);
    }

    /** Whether standard input (0), output (1) or error (2) is a terminal. */
    @SuppressWarnings("SystemConsoleNull") // only a fallback, where there is no /proc
    public boolean isTerminal(int descriptor) {
        if (!real) {
            return false;
        }
        try {
            String device = Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor))
                    .toString();
            return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
        } catch (IOException | UnsupportedOperationException noProc) {
            return System.console() != null;
        }
    }

    void complain(String message) {
        err.println("bowfin: " + Text.printable(message));
    }
}
