package dev.bowfin.stacks.lastport.internal.observer;

import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.testing.RequirementsTests;

class LastportRequirementsTest extends RequirementsTests {
    @Override
    protected Stack stack() {
        return Stacks.named("lastport");
    }

    @Override
    protected String specification() {
        return "the *LASTport Architecture Specification*, version 3.1";
    }
}
