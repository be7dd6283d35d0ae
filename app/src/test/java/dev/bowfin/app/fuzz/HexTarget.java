package dev.bowfin.app.fuzz;

import dev.bowfin.dissectors.internal.TextFiles;
import dev.bowfin.dissectors.trace.HexImport;
import java.util.List;

/** Pasted hex. */
final class HexTarget extends TextTarget {
    @Override
    List<String> texts() {
        return List.of(
                "00000002 0a000009\n\nPOLL again:\n00 00 00 03 0a 00 00 09\n",
                "{ 0x00, 0x00, 0x00, 0x02,\n  0x0a, 0x00, 0x00, 0x09 };\n\"\\x00\\x01\"\n",
                "0000  02 00 00 00 00 02 02 00  00 00 00 01 08 00 45 00   ..............E.\n0010  00 20   . \n",
                "00000000: 0200 0000 0002 0200 0000 0001 0800 4500  ..............E.\n00000010: 0020  . \n",
                "00000000  00 00 00 00 00 00 00 00  00 00 00 00 00 00 00 00  |................|\n*\n"
                        + "00000040  61 62  |ab|\n00000042\n",
                "> [ 1.000000] tx 0: 6162 6364  abcd\n> [ 1.000001] tx 4: 00  .\n\npdu '0000\n  0003'H,\nrx (len=4): 00 01 02 03\n",
                "0000000 6261 6463 >abcd<\n0000004\n      00 01 02 03\n4A100340:       6C69\n4A100344: 6E6B 2063\n",
                "Frame 1: 2 bytes on wire, 2 captured\n  Data: 0001\n\n0000  00 01  ..\n 64636261 64636261 abcdabcd 000000\n",
                "20090720\n\n 0000 0300 0001 8000\n\ntx len=8: 00 00 00 03\n01 00 00 80 (8 bytes)\n\n08000001\n08000002\n",
                "12:00:01.5 IP a > b\n\t0x0000:  4500 0020 1234 4000\n\t0x0008:  4011\n# note\ntx: 00:01-02.03\n");
    }

    @Override
    void read(String text) {
        HexImport read = HexImport.of(text, "sscop");
        int end = 0;
        for (HexImport.Taken taken : read.taken()) {
            Reading.require(end <= taken.start() && taken.end() <= text.length(), "A character is taken twice");
            end = taken.end();
        }
        long bytes = read.frames().stream()
                .mapToLong(frame -> frame.bytes().length())
                .sum();
        Reading.require(bytes <= 2L * TextFiles.MAX_SIZE, "The frames are larger than the limit");
    }
}
