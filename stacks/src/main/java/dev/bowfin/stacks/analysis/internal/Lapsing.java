package dev.bowfin.stacks.analysis.internal;

import java.util.ArrayDeque;

/** The claims that become warnings if nothing settles them. */
final class Lapsing {
    private static final int MOST = 1 << 15;

    private final ArrayDeque<PendingClaim> claims = new ArrayDeque<>();

    void add(PendingClaim claim) {
        while (!claims.isEmpty() && (claims.size() >= MOST || !claims.element().pending())) {
            claims.remove().settle();
        }
        claims.add(claim);
    }

    /** @param unplacedDrops frames that the capture dropped somewhere, each of which could explain one claim */
    void finish(long unplacedDrops) {
        if (claims.stream().filter(PendingClaim::wouldWarn).count() > unplacedDrops) {
            claims.forEach(PendingClaim::settle);
        }
        claims.clear();
    }
}
