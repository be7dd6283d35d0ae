package dev.bowfin.stacks.lastport;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.stacks.engine.Inbox;
import org.jspecify.annotations.Nullable;

/** A plug-in that uses the public interface alone, registered as a user's would be. */
public final class Doorman implements LastportService {
    @Override
    public String name() {
        return "DOORMAN";
    }

    @Override
    public Bytes solicited(Call call) {
        return Bytes.utf8("knock");
    }

    @Override
    public @Nullable Session connect(Call call, Inbox inbox) {
        if (!call.data().sameAs(Bytes.utf8("sesame"))) {
            return null;
        }
        return new Session() {
            @Override
            public Bytes answer(Bytes request) {
                return request.slice(1, request.length() - 1);
            }

            @Override
            public Bytes greeting() {
                return Bytes.utf8("welcome");
            }

            @Override
            public Bytes close(Bytes data) {
                return data;
            }
        };
    }
}
