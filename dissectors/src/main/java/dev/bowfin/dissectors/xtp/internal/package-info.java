/**
 * The wire format of the Xpress Transport Protocol, revision 4.0: field declarations, the dissector, and the view and
 * encoder through which the engine and the observer read and write packets.
 */
@NullMarked
package dev.bowfin.dissectors.xtp.internal;

import org.jspecify.annotations.NullMarked;
