"""Copying and pasting, as FASTA text."""

from msaview.editing.document.document import Document
from msaview.formats import loose_text
from msaview.formats.reading import Loaded, parse
from msaview.formats.records import plain_symbols
from msaview.formats.registry import FASTA
from msaview.model.alignment import Alignment
from msaview.model.errors import FormatError, MsaviewError
from msaview.model.residue_edits import only_columns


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
    """Any format that a file may have, or bare residues, or a list of primers."""
    text = loose_text.without_primer_ends(text)
    data = text.encode(errors="replace")
    if not text.strip():
        raise MsaviewError("the clipboard holds no text")
    try:
        return parse(data, "the clipboard")
    except FormatError:
        if text.lstrip().upper().startswith(("CLUSTAL", "MUSCLE", ">")):
            raise
        if fasta := loose_text.as_fasta(text):
            return parse(fasta.encode(errors="replace"), "the clipboard")
        if loose_text.is_table(text):
            raise MsaviewError(
                "each line of a table needs a name, and then a sequence of ten letters or more"
            ) from None
        if not plain_symbols(data):
            raise
        return parse(b">pasted\n" + data)
