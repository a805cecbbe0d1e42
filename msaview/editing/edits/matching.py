"""Recognising a document's residues in an alignment from a file."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from msaview.editing.document.column_marks import ColumnMarks
from msaview.editing.document.document import Document
from msaview.editing.document.version import Version
from msaview.model.alignment import Alignment
from msaview.model.alphabet import GAP
from msaview.model.annotated_rows import carried_notes
from msaview.model.errors import MsaviewError
from msaview.model.wording import listed
from msaview.scoring.agreement import matching_rows, plain_residues

Found = TypeVar("Found")


def add_from_file(document: Document, alignment: Alignment, label: str) -> Version:
    """It must hold the sequences of some version, under any names; only its gaps are taken."""

    def laid_out_so(mine: Alignment) -> Alignment:
        theirs = matching_rows(_named_like(alignment, mine), mine)
        if len(alignment) > len(mine):
            extra = np.setdiff1d(np.arange(len(alignment)), theirs)
            raise MsaviewError(f"it also has {listed([alignment.labels[row] for row in extra])}")
        return mine.with_layout(alignment.cells[theirs] != GAP)

    alignment.require_aligned()
    version = Version(label, _from_any_version(document, alignment, laid_out_so))
    donor = nearest_with_notes(document)
    notes = alignment.annotations.columns or carried_notes(
        donor.notes, donor.view(), version.view()
    )
    version.marks = ColumnMarks(notes=notes)
    document.versions.add(version)
    return version


def nearest_with_notes(document: Document) -> Version:
    """The version in view, or else the nearest that it came from, or else the latest with some."""
    lineage = [document.current]
    while (source := lineage[-1].origin or lineage[-1].made_from) and source not in lineage:
        lineage.append(source)
    candidates = (*lineage, *list(document.versions)[::-1])
    return next((each for each in candidates if each.notes), lineage[0])


def as_reference(document: Document, reference: Alignment) -> Alignment:
    """With the identity of the rows and residues that it holds, which may be only some rows."""

    def identified(mine: Alignment) -> Alignment:
        rows = matching_rows(mine, _named_like(reference, mine))
        return replace(reference, rows=tuple(mine.rows[row] for row in rows))

    reference.require_aligned()
    return _from_any_version(document, reference, identified)


def _named_like(theirs: Alignment, mine: Alignment) -> Alignment:
    """A row whose name I lack takes that of a row of mine with its residues, as after renaming."""
    theirs = replace(theirs, alphabet=mine.alphabet)
    my_names, their_names, rows = set(mine.names), set(theirs.names), list(theirs.rows)
    spare: dict[bytes, list[str]] = {}
    for index, row in enumerate(mine.rows):
        if row.name not in their_names:
            spare.setdefault(plain_residues(mine, index), []).append(row.title)
    for index, row in enumerate(theirs.rows):
        if row.name not in my_names and (titles := spare.get(plain_residues(theirs, index))):
            rows[index] = replace(row, title=titles.pop(0))
    return replace(theirs, rows=tuple(rows))


def _from_any_version(
    document: Document, given: Alignment, attempt: Callable[[Alignment], Found]
) -> Found:
    """If none will do, the error is that of the version with most of the given names."""
    names, errors = set(given.names), []
    versions = dict.fromkeys([document.current, *document.versions.with_deleted_origins()])
    for version in sorted(versions, key=lambda each: -sum(row.name in names for row in each.rows)):
        try:
            return attempt(version.view())
        except MsaviewError as error:
            errors.append(error)
    raise errors[0]
