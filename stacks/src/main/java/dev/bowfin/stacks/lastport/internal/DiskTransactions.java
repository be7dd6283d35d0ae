package dev.bowfin.stacks.lastport.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.Labels;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.lastport.internal.DiskFields;
import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.stacks.observe.Step;
import java.util.List;

/** LASTport/Disk's reads and writes, as inferred from the traffic of DEC's InfoServer. */
public final class DiskTransactions {
    /** The observer's fields; naming them through this class makes sure that these are among them. */
    static final FieldSet WITH_VARIABLES = LastportVariables.FIELDS;

    private static final int READ = 2;
    private static final int WRITE = 3;
    private static final int READ_RESPONSE = 4;
    private static final int WRITE_RESPONSE = 5;
    private static final int READ_SIZE = 13;
    private static final int READ_DATA_AT = 8;
    private static final int SUCCESS = 1;

    private static final Field OPERATION = number("lastport.disk.operation", "Disk operation", 0, 1)
            .labels(Labels.from(READ, "Read", "Write", "Read response", "Write response"))
            .declare("Inferred: the kind of disk transaction");
    private static final Field STATUS = number("lastport.disk.status", "Disk status", 2, 1)
            .labels(Labels.from(SUCCESS, "Success").and(0xFE, "Refused"))
            .declare("Inferred: the outcome of a read or write");
    private static final Field BLOCK =
            number("lastport.disk.block", "Disk block", 4, 4).declare("Inferred: the first block to read or write");
    private static final Field BYTE_COUNT = number("lastport.disk.byte_count", "Disk byte count", 8, 4)
            .declare("Inferred: how much is read or written");
    private static final Field BYTES_READ = BYTE_COUNT.at(3);

    private DiskTransactions() {}

    public static Bytes read(long block, long byteCount) {
        Bytes request = Bytes.zeros(READ_SIZE);
        OPERATION.write(request, READ);
        BLOCK.write(request, block);
        BYTE_COUNT.write(request, byteCount);
        return request;
    }

    /** The disk's bytes in the response to a read, without the padding to whole blocks; none if the read failed. */
    public static Bytes dataRead(Bytes response, int asked) {
        if (response.length() < READ_DATA_AT
                || OPERATION.read(response) != READ_RESPONSE
                || STATUS.read(response) != SUCCESS) {
            return new Bytes();
        }
        long count = Math.min(BYTES_READ.read(response), response.length() - READ_DATA_AT);
        return response.slice(READ_DATA_AT, (int) Math.min(asked, count));
    }

    /** Why a response holds less than a read asked for. */
    public static String whyShort(Bytes response, int asked) {
        int operation = STATUS.fits(response, 0) ? OPERATION.readInt(response) : 0;
        if (operation != READ_RESPONSE && operation != WRITE_RESPONSE) {
            return "the response to the read is not that of a disk";
        }
        return STATUS.read(response) == SUCCESS
                ? "the disk gave " + dataRead(response, asked).length() + " of " + Text.count(asked, "byte")
                : "the disk refused the read with status " + Text.hex(STATUS.read(response), 2);
    }

    /** Labels the first segment of a request or response. */
    public static void annotate(Step step, LastportMessage message) {
        int operation = message.data().length() == 0 ? 0 : OPERATION.readInt(message.data());
        List<Field> fields = switch (operation) {
            case READ, WRITE -> List.of(OPERATION, BLOCK, BYTE_COUNT);
            case READ_RESPONSE -> List.of(OPERATION, STATUS, BYTES_READ);
            case WRITE_RESPONSE -> List.of(OPERATION, STATUS);
            default -> List.of();
        };
        for (Field field : fields) {
            if (field.fits(message.data(), 0)) {
                step.annotate(field, message.dataAt() + field.offset(), field.size());
            }
        }
    }

    private static Field.Builder number(String name, String title, int offset, int size) {
        return WITH_VARIABLES
                .unsigned(name, title + " (inferred)")
                .at(offset, size)
                .littleEndian()
                .clause(DiskFields.CLAUSE);
    }
}
