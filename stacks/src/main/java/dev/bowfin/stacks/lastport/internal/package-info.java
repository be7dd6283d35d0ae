/**
 * LASTport 3.1 over time. The state tables, {@code Rules} and {@code Segments} serve both the engine, which starts at
 * {@code LastportEngine}, and the observer, which starts at {@code LastportObserver}. Not part of the public API.
 */
@NullMarked
package dev.bowfin.stacks.lastport.internal;

import org.jspecify.annotations.NullMarked;
