package dev.bowfin.stacks.lastport.internal;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.RATING;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SERVICE_CLASS;

import dev.bowfin.dissectors.lastport.internal.DiskFields;
import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.stacks.engine.Signal;

/** A service, as Advertisements and Solicit Responses give it. */
public record Offer(int serviceClass, String name, int rating) {
    public static Offer of(LastportMessage message) {
        int serviceClass = message.get(SERVICE_CLASS);
        boolean disk = serviceClass == DiskFields.SERVICE_CLASS
                && message.serviceName().isEmpty();
        return disk
                ? new Offer(
                        serviceClass,
                        DiskFields.serviceName(message.data()),
                        Math.max(message.get(RATING), DiskFields.rating(message.data())))
                : new Offer(serviceClass, message.serviceName(), message.get(RATING));
    }

    public Signal addTo(Signal signal) {
        return signal.with("service", name).with("class", (long) serviceClass).with("rating", (long) rating);
    }
}
