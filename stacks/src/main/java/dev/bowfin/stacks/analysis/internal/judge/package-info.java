/**
 * Judges the capture before any observer sees a frame: which frames are second sightings, which networks are apart,
 * how much time has passed, and where skew has put an answer ahead of its cause. It knows no protocol.
 */
@NullMarked
package dev.bowfin.stacks.analysis.internal.judge;

import org.jspecify.annotations.NullMarked;
