/**
 * The program: a command line and a window, two thin faces of the same library calls. Nothing in this module is
 * public Java API.
 */
@NullMarked
package dev.bowfin.app;

import org.jspecify.annotations.NullMarked;
