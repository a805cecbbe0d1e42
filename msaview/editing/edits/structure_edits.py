"""Giving rows their structures. Each is one step, and holds for every version."""

from collections.abc import Sequence
from pathlib import Path

from msaview.editing.document.document import Document
from msaview.editing.edits import annotating
from msaview.formats.structure_files import match_files
from msaview.structures.matching import Matched


def attach(document: Document, files: Sequence[Path]) -> Matched:
    """Among rows that fit a chain, the one selected row is preferred."""
    alignment, picked = document.annotated(), document.picked_rows.tolist()
    picked *= len(picked) == 1
    matched = document.patiently(
        "Reading structures", lambda progress: match_files(files, alignment, picked, progress)
    )
    if matched.structures:
        annotating.change(document, "Attach Structures", {"structures": matched.structures})
    return matched


def detach(document: Document, row_id: int) -> None:
    annotating.change(document, "Delete Structure", {"structures": {row_id: None}})
