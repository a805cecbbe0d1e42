<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-msaview-project">
    <comment>msaview project</comment>
    <icon name="msaview"/>
    <glob pattern="*.msaview"/>
  </mime-type>
  <mime-type type="text/x-sequence-alignment">
    <comment>Sequence alignment</comment>
    <sub-class-of type="text/plain"/>
    $globs
  </mime-type>
</mime-info>
