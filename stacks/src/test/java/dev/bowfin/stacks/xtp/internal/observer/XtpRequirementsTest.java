package dev.bowfin.stacks.xtp.internal.observer;

import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.testing.RequirementsTests;
import dev.bowfin.stacks.xtp.internal.Runs;

class XtpRequirementsTest extends RequirementsTests {
    @Override
    protected Stack stack() {
        return Runs.XTP;
    }

    @Override
    protected String specification() {
        return "the *Xpress Transport Protocol Specification*, revision 4.0";
    }
}
