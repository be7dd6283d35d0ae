/**
 * One ST end device. {@code StEngine} leads each operation to its {@code Connection}, whose {@code Sequence}s move the
 * data.
 */
@NullMarked
package dev.bowfin.stacks.st.internal.engine;

import org.jspecify.annotations.NullMarked;
