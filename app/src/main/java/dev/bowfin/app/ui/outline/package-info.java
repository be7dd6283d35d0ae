/**
 * A tree with columns whose lines stand for frames. It makes lines only as they are opened, and so takes millions.
 */
@NullMarked
package dev.bowfin.app.ui.outline;

import org.jspecify.annotations.NullMarked;
