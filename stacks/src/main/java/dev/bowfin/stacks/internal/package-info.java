/**
 * What scenarios, prompts and options share: typed lines, and files as data.
 */
@NullMarked
package dev.bowfin.stacks.internal;

import org.jspecify.annotations.NullMarked;
