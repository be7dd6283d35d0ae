package dev.bowfin.app.receive;

import java.util.ArrayList;
import java.util.List;

/** Keeps what a reception tells. */
final class Heard implements Reception.Listener {
    final List<String> saved = new ArrayList<>();
    final List<String> lost = new ArrayList<>();

    @Override
    public void saved(String kind, long size, String where) {
        saved.add(kind + " " + size + " " + where);
    }

    @Override
    public void lost(String account) {
        lost.add(account);
    }
}
