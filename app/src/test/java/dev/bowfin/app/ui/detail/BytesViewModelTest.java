package dev.bowfin.app.ui.detail;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.app.ui.Frames;
import dev.bowfin.app.ui.TestWorkspace;
import dev.bowfin.app.ui.workspace.Workspace;
import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.FieldNode;
import dev.bowfin.dissectors.trace.Trace;
import java.util.List;
import org.junit.jupiter.api.Test;

class BytesViewModelTest {
    @Test
    void aDumpHasOffsetsHexAndText() {
        assertThat(HexLayout.dump(Bytes.utf8("Bowfin\tdissects it\n")))
                .isEqualTo("0000  42 6f 77 66 69 6e 09 64  69 73 73 65 63 74 73 20  Bowfin.dissects \n"
                        + "0010  69 74 0a                                          it.             ");
    }

    @Test
    void bothOfAByteSPlacesLeadBackToIt() {
        for (HexLayout layout : List.of(new HexLayout(0, 45, 16), new HexLayout(0x20000, 0x20013, 8))) {
            for (int offset = layout.first(); offset < layout.end(); offset++) {
                assertThat(List.of(
                                layout.hexPosition(offset),
                                layout.hexPosition(offset) + 1,
                                layout.textPosition(offset)))
                        .map(layout::byteAt)
                        .containsOnly(offset);
            }
            assertThat(layout.byteAt(1)).isEqualTo(-1);
            assertThat(layout.byteAt(layout.textPosition(layout.end()))).isEqualTo(-1);
        }
    }

    @Test
    void aByteFindsItsFieldAndALargeFrameIsPaged() {
        Workspace workspace =
                new TestWorkspace().show(Trace.of("large", List.of(Frames.udp(1, 1, 9, Bytes.zeros(5000)))));
        BytesViewModel bytes = new BytesViewModel(workspace.selection());

        bytes.pick(23);
        assertThat(bytes.picked().map(node -> node.field().name())).contains("udp.dstport");
        assertThat(bytes.pickedLayer().map(node -> node.field().name())).contains("udp");

        bytes.pick(4500);
        assertThat(bytes.picked().map(FieldNode::start)).contains(28);
        assertThat(List.of(
                        bytes.pageProperty().get().first(),
                        bytes.pageProperty().get().end()))
                .containsExactly(4096, 5028);
    }
}
