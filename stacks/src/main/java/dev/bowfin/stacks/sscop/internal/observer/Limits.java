package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Parameter;
import dev.bowfin.stacks.sscop.internal.SscopParameters;

/**
 * The values that the ends are judged against. Q.2110 leaves them to the application (7.6, 7.7), so one that the user
 * has not stated, alone or by a profile, is the laxer of the UNI's and the NNI's.
 */
final class Limits {
    final long maxDelay;
    final SscopParameters values;

    private final Arguments given;

    Limits(Arguments given) {
        this.given = given;
        this.maxDelay = given.get(SscopParameters.MAX_DELAY);
        this.values = SscopParameters.orLaxest(given);
    }

    boolean stated(Parameter<Long> parameter) {
        return given.has(parameter) || given.has(SscopParameters.PROFILE);
    }

    /** Such as "MaxPD is 25", with what to do if the value was only assumed. */
    String cite(String name, Object value, Parameter<Long> parameter) {
        return stated(parameter)
                ? name + " is " + value
                : name + " is at most " + value + " at the UNI and the NNI (set sscop." + parameter + " for another)";
    }
}
