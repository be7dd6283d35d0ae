/**
 * The links that the protocols travel on. {@link dev.bowfin.dissectors.link.Carrier} wraps a message in a frame.
 */
@NullMarked
package dev.bowfin.dissectors.link;

import org.jspecify.annotations.NullMarked;
