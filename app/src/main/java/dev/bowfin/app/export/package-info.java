/**
 * Results written to files, for the command line and the window alike.
 */
@NullMarked
package dev.bowfin.app.export;

import org.jspecify.annotations.NullMarked;
