/** The scenario editor: text that is checked as it is typed, and run or stepped into the packet list. */
@NullMarked
package dev.bowfin.app.ui.scenario;

import org.jspecify.annotations.NullMarked;
