/**
 * Frames, conversations and findings as text and JSON.
 */
@NullMarked
package dev.bowfin.app.cli.print;

import org.jspecify.annotations.NullMarked;
