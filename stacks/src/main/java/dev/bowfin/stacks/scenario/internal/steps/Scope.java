package dev.bowfin.stacks.scenario.internal.steps;

import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.scenario.internal.text.Variables;

/** What a {@link FramePattern} needs of the run or the endpoint whose frames it tests. */
public interface Scope {
    Variables variables();

    /** What an end's name or an address stands for on a link. */
    Address address(String word, int link);
}
