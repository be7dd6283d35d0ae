/**
 * Dissection at two speeds. Parsing finds a frame's layers and allocates nothing; fields and text are
 * produced afterwards, and only where asked for. A protocol joins by implementing
 * {@link dev.bowfin.dissectors.packet.Protocol}.
 */
@NullMarked
package dev.bowfin.dissectors.packet;

import org.jspecify.annotations.NullMarked;
