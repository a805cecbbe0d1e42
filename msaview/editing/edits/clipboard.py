"""Copying and pasting, as FASTA text."""

import re

from msaview.editing.document.document import Document
from msaview.formats.reading import Loaded, parse
from msaview.formats.records import plain_symbols
from msaview.formats.registry import FASTA
from msaview.model.alignment import Alignment
from msaview.model.errors import FormatError, MsaviewError
from msaview.model.residue_edits import only_columns

_PRIMER_ENDS = re.compile(r"^[ \t]*5['′’][ -]*([A-Za-z ]+?)[ -]*3['′’]", re.MULTILINE)


def selected_block(document: Document, whole_rows: bool = False) -> Alignment:
    """In the order on screen."""
    rows = document.selection.rows
    first, stop = (0, None) if whole_rows else document.selection.columns(document.current.width)
    chosen = document.annotated(rows=document.order.as_shown(rows))
    return only_columns(chosen, slice(first, stop))


def copied_text(document: Document) -> str:
    return document.patiently(
        "Copying", lambda _: b"".join(FASTA.serialise(selected_block(document), [])).decode()
    )


def pasted(text: str) -> Loaded:
    """Any format that a file may have, or bare residues, also as primers are written."""
    data = _PRIMER_ENDS.sub(r"\1", text).encode(errors="replace")
    if not text.strip():
        raise MsaviewError("the clipboard holds no text")
    try:
        return parse(data, "the clipboard")
    except FormatError:
        if not plain_symbols(data) or text.lstrip().upper().startswith(("CLUSTAL", "MUSCLE")):
            raise
        return parse(b">pasted\n" + data)
