package dev.bowfin.dissectors.recognition;

import dev.bowfin.dissectors.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Seeded flows of other protocols, rich in the zeros, counters and repeats that could pass for one of ours. */
enum ForeignFlows {
    /** Of any length, or all of a length that some message of ours has. */
    RANDOM {
        @Override
        void fill(List<Message> flow, int count, Random random) {
            int size = random.nextBoolean() ? 0 : pick(random, 8, 12, 16, 40, 52, 60, 72);
            while (flow.size() < count) {
                flow.add(new Message(random.nextBoolean(), noise(random, size > 0 ? size : 1 + random.nextInt(200))));
            }
        }
    },
    /** RFC 1035 4.1: queries, some sent again, and answers with an address. */
    DNS {
        @Override
        void fill(List<Message> flow, int count, Random random) {
            while (flow.size() < count) {
                Bytes name = Bytes.zeros(0);
                for (int labels = 2 + random.nextInt(3); labels > 0; labels--) {
                    Bytes label = Bytes.zeros(3 + random.nextInt(12));
                    for (int at = 0; at < label.length(); at++) {
                        label.put(at, 1, at == 0 ? label.length() - 1 : 'a' + random.nextInt(26));
                    }
                    name = join(name, label);
                }
                int id = random.nextInt(1 << 16);
                Bytes question = join(name, Bytes.hex("00 0001 0001"));
                Bytes query = join(Bytes.hex("0000 0100 0001 0000 0000 0000").put(0, 2, id), question);
                if (random.nextBoolean()) {
                    query = join(query, Bytes.hex("00 0029 1000 00000000 0000")).put(10, 2, 1);
                }
                Bytes record = Bytes.hex("c00c 0001 0001 00000000 0004 00000000")
                        .put(6, 4, pick(random, 0, 5, 60, 300, 86_400))
                        .put(12, 4, random.nextInt());
                Bytes answer = join(Bytes.hex("0000 8180 0001 0001 0000 0000").put(0, 2, id), join(question, record));
                for (int tries = pick(random, 1, 1, 1, 2, 3); tries > 0; tries--) {
                    flow.add(new Message(false, query));
                    flow.add(new Message(true, answer));
                }
            }
        }
    },
    /** RFC 3550 5.1, with noise, silence or 16-bit samples near zero. */
    RTP {
        @Override
        void fill(List<Message> flow, int count, Random random) {
            int size = pick(random, 0, 4, 20, 28, 60, 80, 116, 160);
            int sound = pick(random, -1, -1, -2, 0, 0xFF, 0xD5);
            Bytes header = noise(random, 12).put(0, 1, pick(random, 0x80, 0x80, 0x90, 0xA0));
            header.put(1, 1, pick(random, 0, 8, 10, 18, 96));
            while (flow.size() < count) {
                header.put(2, 2, header.u16(2) + 1L).put(4, 4, header.u32(4) + 160);
                Bytes payload = noise(random, size);
                for (int at = 0; at < size && sound != -1; at++) {
                    payload.put(at, 1, sound >= 0 ? sound : at % 2 * random.nextInt(3));
                }
                flow.add(new Message(false, join(header, payload)));
            }
        }
    },
    /** RFC 9000 17: long headers, then short ones, with steady connection ids. */
    QUIC {
        @Override
        void fill(List<Message> flow, int count, Random random) {
            int size = pick(random, 0, 8, 8, 20);
            Bytes[] ids = {noise(random, size), noise(random, size)};
            int handshake = random.nextInt(8);
            while (flow.size() < count) {
                int side = random.nextInt(2);
                Bytes header = flow.size() < handshake
                        ? Bytes.hex("00 00000001 00")
                                .put(0, 1, 0xC0 | random.nextInt(64))
                                .put(5, 1, size)
                        : Bytes.zeros(1).put(0, 1, 0x40 | random.nextInt(64));
                Bytes sealed = noise(random, 20 + random.nextInt(120));
                flow.add(new Message(side == 1, join(join(header, ids[side]), sealed)));
            }
        }
    };

    /** One flow in four has a single direction, and one in eight has every frame twice. */
    List<Message> flow(Random random) {
        List<Message> flow = new ArrayList<>();
        fill(flow, 1 + random.nextInt(pick(random, 4, 12, 40)), random);
        if (random.nextInt(4) == 0) {
            boolean lost = random.nextBoolean() || this == RTP;
            flow.removeIf(message -> message.reply == lost);
        }
        int copies = random.nextInt(8) == 0 ? 2 : 1;
        return flow.stream()
                .flatMap(message -> List.of(message, message).subList(0, copies).stream())
                .toList();
    }

    abstract void fill(List<Message> flow, int count, Random random);

    private static int pick(Random random, int... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private static Bytes noise(Random random, int size) {
        byte[] bytes = new byte[size];
        random.nextBytes(bytes);
        return Bytes.of(bytes);
    }

    private static Bytes join(Bytes first, Bytes second) {
        return Bytes.zeros(first.length() + second.length()).put(0, first).put(first.length(), second);
    }

    record Message(boolean reply, Bytes bytes) {}
}
