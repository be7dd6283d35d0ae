package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.sscop.internal.engine.Rig;
import dev.bowfin.stacks.testing.RequirementsTests;

class SscopRequirementsTest extends RequirementsTests {
    @Override
    protected Stack stack() {
        return Rig.STACK;
    }

    @Override
    protected String specification() {
        return "ITU-T Q.2110 (07/94), with Figure 20 as linux-atm and NgATM carry it out";
    }
}
