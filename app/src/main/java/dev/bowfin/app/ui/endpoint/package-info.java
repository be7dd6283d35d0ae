/**
 * The Endpoint panel: one end of a protocol, driven by hand. Its forms and buttons come from a stack's declarations.
 */
@NullMarked
package dev.bowfin.app.ui.endpoint;

import org.jspecify.annotations.NullMarked;
