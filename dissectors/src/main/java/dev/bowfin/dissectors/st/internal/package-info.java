/**
 * The wire format of the Scheduled Transfer Protocol (ST Rev 1.5): the Schedule Header, what each operation puts
 * in it, and the checksum. The field declarations are also the engine's accessors and encoders.
 */
@NullMarked
package dev.bowfin.dissectors.st.internal;

import org.jspecify.annotations.NullMarked;
