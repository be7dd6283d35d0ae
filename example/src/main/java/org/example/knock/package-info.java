/**
 * Knock, a toy protocol that joins Bowfin from outside. Each message is a type, a 16-bit number and data. The
 * initiator sends KNOCK, then DATA, then BYE, one at a time, and repeats each until an ACK with its number comes.
 */
@NullMarked
package org.example.knock;

import org.jspecify.annotations.NullMarked;
