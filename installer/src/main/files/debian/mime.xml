<?xml version="1.0" encoding="UTF-8"?>
<!-- The types have Wireshark's names, so that the two descriptions merge where both are installed. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-pcapng">
    <comment>pcapng trace</comment>
    <glob pattern="*.pcapng"/>
  </mime-type>
  <mime-type type="application/x-snoop">
    <comment>snoop trace</comment>
    <glob pattern="*.snoop"/>
  </mime-type>
  <mime-type type="application/x-endace-erf">
    <comment>ERF trace</comment>
    <glob pattern="*.erf"/>
  </mime-type>
</mime-info>
