package dev.bowfin.stacks.st.internal.observer;

import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.st.internal.Run;
import dev.bowfin.stacks.testing.RequirementsTests;

class StRequirementsTest extends RequirementsTests {
    @Override
    protected Stack stack() {
        return Run.ST;
    }

    @Override
    protected String specification() {
        return "Scheduled Transfer Protocol (ST), Rev 1.5";
    }
}
