"""`msaview variants`."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from msaview.cli import streams
from msaview.formats import attachments, variant_tables
from msaview.formats.reading import read_bytes
from msaview.formats.row_names import RowNames
from msaview.formats.text import extension_of
from msaview.model.residue_edits import numbered
from msaview.scoring.variants import Reference


def variants(options: Namespace) -> None:
    path = streams.output_path(options, options.file, options.annotations)
    alignment = numbered(streams.load(options.file, options).alignment)
    with streams.about(options.file):
        alignment.require_aligned()
        row = RowNames(alignment).the_row_called(options.reference)
    if file := options.annotations:
        attached = attachments.attach(read_bytes(Path(file)), file, alignment, row)
        streams.tell(*(f"{file}: {notice}" for notice in attached.notices))
        alignment = replace(alignment, annotations=attached.applied_to(alignment.annotations))
    by_name = "vcf" if path and extension_of(path) == ".vcf" else "tsv"
    rows, notices = list(range(len(alignment))), list[str]()
    with streams.about(options.file), streams.progress_bar("variants") as progress:
        reference = Reference(alignment, row)
        if file and not reference.genes:
            streams.tell(f"{file} gives {alignment.labels[row]} no CDS or gene.")
        found = reference.variants(rows, progress)
        if (options.format or by_name) == "vcf":
            streams.emit(variant_tables.vcf(reference, rows, found, notices), path)
        else:
            streams.emit(variant_tables.tsv(reference, found, bool(file or reference.genes)), path)
    streams.tell(*notices)
