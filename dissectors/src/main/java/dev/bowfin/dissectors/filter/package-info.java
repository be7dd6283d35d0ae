/** Display filters, with the syntax and meaning of Wireshark 4. */
@NullMarked
package dev.bowfin.dissectors.filter;

import org.jspecify.annotations.NullMarked;
