/**
 * The fields that every frame has, whatever it carries.
 */
@NullMarked
package dev.bowfin.dissectors.packet.internal;

import org.jspecify.annotations.NullMarked;
