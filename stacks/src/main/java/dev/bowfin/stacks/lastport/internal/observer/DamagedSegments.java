package dev.bowfin.stacks.lastport.internal.observer;

import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.stacks.lastport.internal.Rules;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.PayloadLog;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** The segments of one association whose checksums were wrong. They stand in only where no good copy comes. */
final class DamagedSegments {
    private static final int MOST = 64;

    private final ObservedTransactions owner;
    private final Scene scene;
    private final List<Piece> pieces = new ArrayList<>(0);

    private record Piece(End sender, int slot, int sequence, int segment, int total, int frame, int length) {}

    DamagedSegments(ObservedTransactions owner) {
        this.owner = owner;
        this.scene = owner.scene;
    }

    /** Takes the message in view. */
    void add() {
        if (pieces.size() == MOST) {
            release(pieces.remove(0));
        }
        LastportMessage message = scene.message;
        pieces.add(new Piece(
                message.kind().isRunRequest() ? End.INITIATOR : End.RESPONDER,
                message.slot(),
                message.sequence(),
                message.segment(),
                message.segments(),
                scene.frame,
                message.dataLength()));
    }

    /** The frame of a damaged segment that a half lacks; 0 if there is none. */
    int standsIn(ObservedHalf half, int slot, int sequence) {
        for (Piece piece : pieces) {
            if (isOf(piece, half, slot, sequence) && !half.has(piece.segment)) {
                return piece.frame;
            }
        }
        return 0;
    }

    /** Gives a half's payload the segments that it lacks, once no good copy can come. */
    void fill(ObservedHalf half, int slot, int sequence) {
        for (Iterator<Piece> each = pieces.iterator(); each.hasNext(); ) {
            Piece piece = each.next();
            if (isOf(piece, half, slot, sequence)) {
                each.remove();
                if (half.count() == 0) {
                    save(piece);
                } else if (!half.has(piece.segment)) {
                    half.takeDamaged(piece.segment, piece.frame, piece.length);
                }
            }
        }
    }

    void settle() {
        pieces.forEach(this::release);
        pieces.clear();
    }

    private static boolean isOf(Piece piece, ObservedHalf half, int slot, int sequence) {
        return piece.sender == half.sender
                && piece.slot == slot
                && piece.sequence == sequence
                && half.agrees(piece.total);
    }

    /** No sound message has shown its try, so the server has not answered it. */
    private void release(Piece piece) {
        if (piece.sender == End.INITIATOR) {
            owner.duties.verification.kept();
        }
        save(piece);
    }

    private void save(Piece piece) {
        PayloadLog payload = owner.log.payload(ObservedHalf.kind(piece.sender), piece.sender);
        payload.add((piece.segment - 1L) * owner.segmentSize, piece.frame, Rules.DATA_HEADER, piece.length);
        payload.damaged(true);
    }
}
