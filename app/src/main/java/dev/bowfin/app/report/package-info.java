/** The verdicts of scenario and conformance runs, written for people and for build servers. */
@NullMarked
package dev.bowfin.app.report;

import org.jspecify.annotations.NullMarked;
