/** Runs a protocol's bundled conformance cases against a peer, and shows each verdict with its evidence. */
@NullMarked
package dev.bowfin.app.ui.conformance;

import org.jspecify.annotations.NullMarked;
