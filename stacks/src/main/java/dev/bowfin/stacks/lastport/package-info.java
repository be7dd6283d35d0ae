/** The plug-in interface by which a LASTport server offers a service of your own. */
@NullMarked
package dev.bowfin.stacks.lastport;

import org.jspecify.annotations.NullMarked;
