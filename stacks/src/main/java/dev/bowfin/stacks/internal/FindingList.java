package dev.bowfin.stacks.internal;

import dev.bowfin.stacks.observe.FindingType;
import java.util.ArrayList;
import java.util.List;

/** Declares one protocol's finding types, and lists them in that order. */
public final class FindingList {
    private final String protocol;
    private final String specification;
    private final List<FindingType> declared = new ArrayList<>();

    /** @param specification the short title that goes in front of each clause */
    public FindingList(String protocol, String specification) {
        this.protocol = protocol;
        this.specification = specification;
    }

    public FindingType error(String name, String clause, String explanation) {
        return add(FindingType.error(code(name), cite(clause), explanation));
    }

    public FindingType warning(String name, String clause, String explanation) {
        return add(FindingType.warning(code(name), cite(clause), explanation));
    }

    public FindingType note(String name, String clause, String explanation) {
        return add(FindingType.note(code(name), cite(clause), explanation));
    }

    public List<FindingType> all() {
        return List.copyOf(declared);
    }

    private FindingType add(FindingType type) {
        declared.add(type);
        return type;
    }

    private String code(String name) {
        return protocol + "." + name;
    }

    private String cite(String clause) {
        return (specification + " " + clause).strip();
    }
}
