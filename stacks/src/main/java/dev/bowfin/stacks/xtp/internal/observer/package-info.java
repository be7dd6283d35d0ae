/**
 * Follows XTP in a trace. {@code XtpObserver} leads each packet through {@code AssociationIndex} to an
 * {@code ObservedAssociation}, whose ends and streams judge it.
 */
@NullMarked
package dev.bowfin.stacks.xtp.internal.observer;

import org.jspecify.annotations.NullMarked;
