package dev.bowfin.dissectors.sscop.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.Mixing;
import dev.bowfin.dissectors.link.internal.Datagrams;
import dev.bowfin.dissectors.packet.Recogniser;
import dev.bowfin.dissectors.packet.Sample;

/**
 * Knows SSCOP by PDUs that follow from one another: an answer to a request, a STAT to a POLL, numbers that count up.
 * It has no checksum, and almost any bytes are a valid SD, so a PDU on its own weighs little.
 */
final class SscopRecogniser implements Recogniser {
    /** A PDU whose length and reserved fields are just those of its type. */
    private static final int EXACT = 24;

    /** The same with SSCOP-UU, which leaves the length open. */
    private static final int LOOSE = 16;

    private static final int ANSWER = 32;
    private static final int NEXT_POLL = 24;
    private static final int NEXT_SD = 16;

    /** How far a number may jump, past lost PDUs, and still be the next. */
    private static final int MOST_STEP = 8;

    /** A counter that ends some other protocol's messages passes for SDs, but seldom for a connection's first. */
    private static final int EARLY_SDS = 4096;

    /** How many later SDs count before some other PDU must bear them out. */
    private static final int MOST_UNCONFIRMED = 3;

    private static final int SHORT_PDU = 24;
    private static final int MODEST_CREDIT = 4096;
    private static final int MODULUS = 1 << 24;

    // The notes. The first holds a type code, and above it a hash of the PDU or a count of SDs. The others hold one
    // more than a sequence number, so that 0 is none.
    private static final int LAST = 0;
    private static final int SD = 1;
    private static final int POLL = 2;
    private static final int STAT = 3;

    private static final int TYPE_BITS = 4;
    private static final int TYPE_MASK = (1 << TYPE_BITS) - 1;

    @Override
    public int weigh(Sample sample) {
        Bytes pdu = sample.bytes();
        if (sample.snapped()) {
            return 0;
        }
        // In an unknown tunnel the trailer is real, but belongs to a datagram further in.
        if (Pdu.defect(pdu) != null || Datagrams.endsInOne(pdu)) {
            return FOREIGN;
        }
        PduType type = Pdu.type(pdu);
        return switch (type) {
            case SD -> weighSd(sample);
            case POLL -> weighPoll(sample);
            case STAT, USTAT -> weighStatus(sample, type);
            case UD, MD -> Pdu.usesReserved(pdu, type) ? FOREIGN : 0;
            default -> weighControl(sample, type);
        };
    }

    private static int weighSd(Sample sample) {
        if (Pdu.usesReserved(sample.bytes(), PduType.SD)) {
            return 0;
        }
        int number = Pdu.ns(sample.bytes());
        boolean first = sample.own(SD) == 0;
        boolean next = isWithin(number, sample.own(SD), 1, MOST_STEP);
        long run = is(sample.own(LAST), PduType.SD) ? sample.own(LAST) >>> TYPE_BITS : 0;
        sample.note(SD, number + 1L);
        sample.note(LAST, (next ? run + 1 : run) << TYPE_BITS | PduType.SD.code());
        if (next && (number < EARLY_SDS || run < MOST_UNCONFIRMED)) {
            return NEXT_SD;
        }
        return first ? 1 : 0;
    }

    private static int weighPoll(Sample sample) {
        Bytes pdu = sample.bytes();
        int number = Pdu.nps(pdu, PduType.POLL);
        int weight = Pdu.usesReserved(pdu, PduType.POLL) || sample.own(POLL) != 0 ? 0 : LOOSE;
        weight += isWithin(number, sample.own(POLL), 1, MOST_STEP) ? NEXT_POLL : 0;
        weight += is(sample.own(LAST), PduType.SD) && isWithin(Pdu.ns(pdu), sample.own(SD), 1, MOST_STEP) ? ANSWER : 0;
        sample.note(POLL, number + 1L);
        sample.note(LAST, PduType.POLL.code());
        return weight;
    }

    private static int weighStatus(Sample sample, PduType type) {
        Bytes pdu = sample.bytes();
        int before = Pdu.nr(pdu);
        for (int i = 0; i < Pdu.elements(pdu, type); i++) {
            if (pdu.u8(i * Pdu.WORD) != 0 || distance(before, Pdu.element(pdu, i)) >= MODULUS / 2) {
                return FOREIGN;
            }
            before = Pdu.element(pdu, i);
        }
        boolean plain = !Pdu.usesReserved(pdu, type) && hasCredit(Pdu.nr(pdu), Pdu.nmr(pdu, type));
        int weight = plain && !is(sample.own(LAST), type) ? LOOSE : 0;
        if (type == PduType.STAT) {
            int number = Pdu.nps(pdu, type);
            weight += isWithin(number, sample.own(STAT), 1, MOST_STEP) && plain ? NEXT_POLL : 0;
            weight += isWithin(number, sample.peer(POLL), -MOST_STEP, 0) ? ANSWER : 0;
            sample.note(STAT, number + 1L);
        }
        sample.note(LAST, type.code());
        return weight;
    }

    private static int weighControl(Sample sample, PduType type) {
        Bytes pdu = sample.bytes();
        if (Pdu.usesReserved(pdu, type)) {
            return pdu.length() == type.trailer() ? 0 : FOREIGN;
        }
        long hash = 0;
        for (int at = 0; at < pdu.length(); at += Pdu.WORD) {
            hash = Mixing.add(hash, pdu.u32(at));
        }
        long last = sample.own(LAST);
        long note = hash << TYPE_BITS | type.code();
        boolean answer = answers(type, sample.peer(LAST));
        sample.note(LAST, note);
        int credit = SscopFields.N_MR.readInt(pdu);
        // Little-endian numbers end many a message, and look like a type with nothing after it.
        boolean granting = credit != 0 && hasCredit(0, credit);
        int layout = pdu.length() == type.trailer() ? EXACT : LOOSE;
        if (answer) {
            return layout + ANSWER;
        }
        if (is(last, type)) {
            // A DNS answer that may not be cached ends as a BGN does, with its address for N(MR).
            boolean modest = pdu.length() <= SHORT_PDU || credit < MODEST_CREDIT;
            return last == note && type == PduType.BGN && granting && modest ? layout : 0;
        }
        // Only its own connection's start lends weight to an END, and a request lends it to an answer.
        boolean ending = type == PduType.END && last != 0;
        return granting || ending ? layout : isRequest(type) && last == 0 ? LOOSE : 0;
    }

    private static boolean isRequest(PduType type) {
        return type == PduType.BGN || type == PduType.END || type == PduType.RS || type == PduType.ER;
    }

    private static boolean answers(PduType type, long request) {
        return switch (type) {
            case BGAK, BGREJ -> is(request, PduType.BGN);
            case ENDAK -> is(request, PduType.END);
            case RSAK -> is(request, PduType.RS);
            case ERAK -> is(request, PduType.ER);
            default -> false;
        };
    }

    private static boolean hasCredit(int next, int limit) {
        return distance(next, limit) < MODULUS / 2;
    }

    private static boolean is(long last, PduType type) {
        return (last & TYPE_MASK) == type.code();
    }

    /** Whether a number lies this far past the one in a note. */
    private static boolean isWithin(int number, long note, int least, int most) {
        return note != 0 && distance((int) note - 1 + least, number) <= most - least;
    }

    private static int distance(int from, int to) {
        return (to - from) & (MODULUS - 1);
    }
}
