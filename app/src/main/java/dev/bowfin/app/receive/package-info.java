/** What becomes of the data that an endpoint receives, in both faces: it is saved, or its loss is said. */
@NullMarked
package dev.bowfin.app.receive;

import org.jspecify.annotations.NullMarked;
