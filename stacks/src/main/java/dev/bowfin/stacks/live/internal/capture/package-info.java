/** Records an interface or a pipe to a file, a ring of files or a stream. */
@NullMarked
package dev.bowfin.stacks.live.internal.capture;

import org.jspecify.annotations.NullMarked;
