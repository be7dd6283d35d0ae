/**
 * One LASTport node. {@code LastportEngine} leads each message to its layer: the {@code Solicitor} or {@code Advertiser}, a {@code Circuit}
 * or an {@code Association}.
 */
@NullMarked
package dev.bowfin.stacks.lastport.internal.engine;

import org.jspecify.annotations.NullMarked;
