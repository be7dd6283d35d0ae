/**
 * Follows SSCOP in a trace. {@code SscopObserver} leads each PDU through its {@code ObservedCircuit} to an
 * {@code ObservedConnection}. {@code ControlPdus}, {@code DataPdus} and {@code StatusPdus} judge it.
 */
@NullMarked
package dev.bowfin.stacks.sscop.internal.observer;

import org.jspecify.annotations.NullMarked;
