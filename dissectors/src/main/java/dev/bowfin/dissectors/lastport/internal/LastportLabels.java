package dev.bowfin.dissectors.lastport.internal;

import dev.bowfin.dissectors.field.Labels;

/** The names of LASTport's numbers. */
final class LastportLabels {
    static final Labels TYPES = Labels.from(
            0, "Run", "Start", "Stack", "Stop", "Loop", "Advertisement", "Solicit Request", "Solicit Response");
    static final Labels SUBTYPES = Labels.from(
            0,
            "Data Request",
            "Data Response",
            "Connect Request",
            "Connect Response",
            "Reserved",
            "Resync Response",
            "Disconnect Request",
            "Disconnect Response");
    static final Labels PRODUCTS = Labels.from(
                    0,
                    "Not specified",
                    "VAX/VMS client/server",
                    "VAX/VMS client",
                    "VAX/VMS server",
                    "PATHWORKS for DOS client",
                    "PATHWORKS for DOS server",
                    "PATHWORKS for DOS client/server",
                    "VAX/VMS small timesharing",
                    "VAX/VMS medium timesharing",
                    "VAX/VMS large timesharing",
                    "VAX/VMS mainframe timesharing",
                    "OS/2 PC",
                    "UNIX small system",
                    "UNIX medium system",
                    "UNIX large system",
                    "UNIX mainframe system",
                    "Router",
                    "Terminal server",
                    "Network server",
                    "InfoServer 50",
                    "InfoServer 100",
                    "InfoServer 200",
                    "InfoServer 300",
                    "VXT 2000",
                    "Other")
            .and(67, "InfoServer 1000"); // not in table 6-5, but that product sends it
    static final Labels COMPANIES = Labels.from(
            0,
            "Digital",
            "IBM",
            "Apple",
            "Microsoft",
            "Sun",
            "AT&T",
            "Hewlett-Packard",
            "Santa Cruz Operation",
            "Cisco",
            "Alphaphatronics",
            "Prime",
            "Data General",
            "Virtual Microsystems",
            "Ricoh",
            "Sony",
            "Novell",
            "Silicon Graphics");
    static final Labels STOP_REASONS = Labels.from(
            0, "No reason given", "Invalid response timer", "Stopped by user", "Protocol error", "No resources");
    static final Labels SERVICE_CLASSES =
            Labels.from(0, "Path maintenance", "Virtual disk", "Distributed queueing", "LANsess file", "Virtual tape");
    static final Labels DISCONNECT_REASONS = Labels.from(
            1,
            "Invalid message format",
            "Invalid local connection id",
            "Invalid remote connection id",
            "Halted by client",
            "No progress",
            "Time limit expired",
            "Retransmit limit reached",
            "No resources",
            "Service name changed",
            "Connect rejected");
    static final Labels CHECKSUM_FORMS = Labels.from(1, "DEC", "Specification", "DEC, rate fields not covered")
            .alias(3, "DEC_without_rate");

    private LastportLabels() {}
}
