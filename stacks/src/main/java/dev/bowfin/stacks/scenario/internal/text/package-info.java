/** Reads the scenario language: lines, words, values and expressions, with includes, calls and tables written out. */
@NullMarked
package dev.bowfin.stacks.scenario.internal.text;

import org.jspecify.annotations.NullMarked;
