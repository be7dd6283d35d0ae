/**
 * The commands. Each reads its options, calls the library and prints; {@link dev.bowfin.app.cli.Cli} turns every
 * failure into one line and an exit status.
 */
@NullMarked
package dev.bowfin.app.cli;

import org.jspecify.annotations.NullMarked;
