/**
 * Dissectors for everything below the transport: LANs, ATM, HIPPI, Fibre Channel, IP, UDP and the headers that
 * capture tools add. They hand their payloads on by number, and their fields have Wireshark's names.
 */
@NullMarked
package dev.bowfin.dissectors.link.internal;

import org.jspecify.annotations.NullMarked;
