"""Words for what the pointer or the cursor is on."""

import numpy as np

from msaview.editing.document.document import Document
from msaview.editing.document.version import Version
from msaview.editing.edits.annotating import features_at
from msaview.editing.edits.finding import residues_text
from msaview.gui.state.colouring import Colouring
from msaview.gui.state.looks import Looks
from msaview.model.alphabet import GAP, Alphabet
from msaview.model.codon_view import Codons
from msaview.model.genetic_codes import translate
from msaview.model.structure import SHAPE_WORDS
from msaview.model.wording import counted, listed
from msaview.scoring import base_pairing

_SEPARATOR = "    "


def describe_position(document: Document, looks: Looks) -> str:
    """While DNA is shown as amino acids, in the columns and residues of the protein."""
    codons, reference = looks.translation, looks.numbering_row
    unit = 3 if codons else 1
    hover, selection, version = document.hover, document.selection, document.current
    rows, column = hover.rows, hover.column
    if not len(rows) and column is None:
        if not selection:
            if version.ragged:
                return "Press Align to align these sequences."
            return "Drag a residue sideways to slide it. Shift+click selects a block."
        if not selection.is_one_cell:
            first, stop = selection.columns(version.width)
            if first >= (stop := min(stop, version.width)):
                return f"Selected {counted(len(selection.rows), 'row')}"
            columns = f"columns {first // unit + 1:,} to {stop // unit:,}"
            if stop - first == unit:
                columns = f"column {stop // unit:,}"
            if reference is not None and (span := version.residues.span(reference, first, stop)):
                columns += f", ★ {span[0]:,}" + f" to {span[1]:,}" * (span[0] != span[1])
            text = f"Selected {counted(len(selection.rows), 'row')}, {columns}"
            if len(selection.rows) == 1 and (
                span := version.residues.span(selection.rows[0], first, stop)
            ):
                text += ", " + residues_text(span).replace(
                    "residue", "base" if codons else "residue"
                )
            return text
        rows, column = selection.rows, selection.first
    parts = [version.labels[rows[0]] if len(rows) == 1 else counted(len(rows), "row")] * bool(
        len(rows)
    )
    if column is not None:
        parts.append(f"column {column // unit + 1:,}")
        if reference is not None and (number := version.residues.number_at(reference, column)):
            parts[-1] += f", ★ {number:,}"
    if len(rows) == 1 and column is None:
        count = int(np.count_nonzero(version.cells[rows[0]] != GAP))
        span = version.residues.span(rows[0])
        numbers = f", {span[0]:,} to {span[1]:,}" if span and span != (1, count) else ""
        parts += [counted(count, "residue") + numbers, version.rows[rows[0]].description]
    elif len(rows) == 1 and column is not None and column < version.width:
        parts.append(
            _describe_codon(version, rows[0], column, codons)
            if codons
            else _describe_cell(version, rows[0], column)
        )
    if column is not None and column < version.width and not document.history.edit_in_progress:
        row = rows[0] if len(rows) == 1 else None
        parts.insert(1 + bool(len(rows)), _describe_pair(document, looks, row, column))
        parts += _describe_annotations(document, looks, row, column)
    return _SEPARATOR.join(filter(None, parts))


def _describe_codon(version: Version, row: int, column: int, codons: Codons) -> str:
    first = max(0, codons.start(column))
    bases = version.cells[row : row + 1, first : first + 3]
    if (letter := translate(bases, codons.code)[0, 0]) == GAP:
        return "gap"
    where = residues_text(version.residues.span(row, first, first + 3)).replace("residue", "base")
    return f"{Alphabet.PROTEIN.residue_name(chr(letter))} ({bases.tobytes().decode()}), {where}"


def _describe_cell(version: Version, row: int, column: int) -> str:
    if (letter := version.cells[row, column]) == GAP:
        return "gap"
    name, number = (
        version.alphabet.residue_name(chr(letter)),
        version.residues.number_at(row, column),
    )
    return f"added residue ({name})" if number is None else f"residue {number:,} ({name})"


def _describe_pair(document: Document, looks: Looks, row: int | None, column: int) -> str:
    version, partner = document.current, document.partner_column
    if partner is None:
        return ""
    if row is not None and not version.alphabet.is_protein:
        colouring = Colouring(version, looks.colours)
        if state := colouring.pair_states(np.array([row]), np.array([column]))[0, 0]:
            own, other = map(chr, version.cells[row, [column, partner]])
            return f"pairs with {partner + 1:,}: {own}·{other} {base_pairing.WORDS[state]}"
    return f"pairs with {partner + 1:,}"


def _describe_annotations(
    document: Document, looks: Looks, row: int | None, column: int
) -> list[str]:
    parts = [each.name for each in document.current.notes.partition if each.holds(column)]
    if row is not None:
        parts.append(_describe_in_structure(document, row, column))
        shown = looks.overlays.value.shows_kind
        parts.append(
            listed([each.title for each in features_at(document, row, column) if shown(each.kind)])
        )
    return parts


def _describe_in_structure(document: Document, row: int, column: int) -> str:
    version = document.current
    structure = document.annotations.value.structures.get(version.rows[row].id)
    if structure is None or version.cells[row, column] == GAP:
        return ""
    place = version.residues.places(row)[version.residues.columns(row) == column]
    if (at := structure.indices_of(place)[0]) < 0:
        return f"no coordinates in {structure.source}"
    text = f"{structure.numbers[at]} in {structure.source}, {SHAPE_WORDS[structure.shapes[at]]}"
    return text if structure.plddt is None else f"{text}, pLDDT {structure.plddt[at]:.0f}"
