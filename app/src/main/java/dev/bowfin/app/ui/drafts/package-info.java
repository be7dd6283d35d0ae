/** What is unsaved, kept on disk for the next start in case this one is killed. */
@NullMarked
package dev.bowfin.app.ui.drafts;

import org.jspecify.annotations.NullMarked;
