package dev.bowfin.stacks.live.internal.wire;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.io.IOException;

/** The few calls of Linux's C library that Java has no equal of. Its numbers are those of 64-bit x86 and ARM. */
final class Libc {
    static final int AF_INET = 2;
    static final int AF_INET6 = 10;

    /** SOCK_DGRAM with SOCK_CLOEXEC. */
    static final int DATAGRAMS = 2 | 0x80000;

    private static final boolean LOADED = load();

    private Libc() {}

    /** False on other systems, and where JNA cannot unpack its own library. */
    static boolean loaded() {
        return LOADED;
    }

    private static boolean load() {
        try {
            if (Platform.isLinux() && Platform.is64Bit() && (Platform.isIntel() || Platform.isARM())) {
                Native.register(Libc.class, Platform.C_LIBRARY_NAME);
                return true;
            }
            return false;
        } catch (LinkageError noJna) {
            return false;
        }
    }

    /** The error of this thread's last call, in the system's words. */
    static IOException failure() {
        return new IOException(strerror(Native.getLastError()));
    }

    static int checked(int result) throws IOException {
        if (result < 0) {
            throw failure();
        }
        return result;
    }

    static native int socket(int family, int type, int protocol);

    static native int setsockopt(int socket, int level, int option, int[] value, int length);

    static native int bind(int socket, byte[] address, int length);

    static native int getsockname(int socket, byte[] address, int[] length);

    static native long recvmsg(int socket, Pointer header, int flags);

    static native long sendmsg(int socket, Pointer header, int flags);

    static native int poll(int[] descriptors, long count, int millis);

    static native int ioctl(int descriptor, long request, Pointer argument);

    static native int shutdown(int socket, int how);

    static native int close(int descriptor);

    private static native String strerror(int number);
}
