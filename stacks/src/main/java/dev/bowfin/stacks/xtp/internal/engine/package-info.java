/**
 * One XTP host. {@code XtpEngine} takes the user's requests, and {@code Manager} leads each packet to its
 * {@code Context}: an {@code Endpoint} with one peer, or a multicast {@code Transmitter}.
 */
@NullMarked
package dev.bowfin.stacks.xtp.internal.engine;

import org.jspecify.annotations.NullMarked;
