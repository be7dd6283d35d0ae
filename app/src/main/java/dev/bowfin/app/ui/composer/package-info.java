/**
 * The frame composer: builds a message from field values, and sends it through the running endpoint.
 */
@NullMarked
package dev.bowfin.app.ui.composer;

import org.jspecify.annotations.NullMarked;
