/**
 * Follows ST in a trace. {@code StObserver} leads each operation through the indexes to the {@code Observed} thing that
 * it is about, and {@code AliasingAudit} judges the identifiers.
 */
@NullMarked
package dev.bowfin.stacks.st.internal.observer;

import org.jspecify.annotations.NullMarked;
