"""A document as plain data: JSON and arrays. The project file and the journal both store these.

Stored data must open in every later release. Add keys that may be absent; for any other change,
raise the version of both formats and migrate.
"""

from dataclasses import asdict, fields

import numpy as np

from msaview.editing.document.column_marks import ColumnMarks
from msaview.editing.document.document import Document
from msaview.editing.document.row_order import Arrangement
from msaview.editing.document.version import (
    GIVEN_TREES,
    GUIDE_TREE,
    LIKELIEST_TREE,
    Provenance,
    Version,
)
from msaview.editing.document.versions import Versions
from msaview.editing.storage.numberings import (
    describe_numberings,
    recover_numberings,
    with_numberings,
)
from msaview.editing.storage.stored_annotations import Json, restore_notes
from msaview.editing.storage.stored_samples import restore_samples
from msaview.formats.fasta import COMPLEX_LINE
from msaview.formats.newick import SUPPORT
from msaview.formats.records import plain_symbols
from msaview.model.alignment import Alignment, Cells, Row
from msaview.model.alphabet import GAP, Alphabet
from msaview.model.annotations import Annotations
from msaview.model.column_notes import NO_NOTES
from msaview.model.problem import Kind, Problem
from msaview.model.tree import Tree
from msaview.scoring.matrices import MatchMismatch, Matrix
from msaview.scoring.scheme import Scheme
from msaview.trees.building import TREE_METHODS

_MARKS = ("settled", "hidden")
# What damaged data raises on its way through this module.
DAMAGE = (
    ValueError,
    TypeError,
    KeyError,
    IndexError,
    AttributeError,
    OverflowError,
    RecursionError,
)


def describe_rows(version: Version) -> Json:
    rows = version.rows
    return {
        "ids": [row.id for row in rows],
        "titles": [row.title for row in rows],
        "numberings": describe_numberings(rows),
    }


def describe_version(version: Version, document: Document) -> Json:
    """Everything but the rows, the cells, the notes, the trees, the confidence and the samples."""
    made, origin, versions = version.provenance, version.origin, document.versions
    source = version.made_from
    return {
        "label": version.label,
        "ragged": version.ragged,
        "marks": {name: _ranges(getattr(version.marks, name)) for name in _MARKS},
        "editable": version.editable,
        "origin": versions.with_deleted_origins().index(origin) if origin else None,
        "made_from": versions.index(source) if source and source in versions else None,
        "is_deleted": version not in versions,
        "stale_trees": [each for each in version.trees if document.trees.is_stale(version, each)],
        "method": made.method if made else None,
        "seconds": made.seconds if made else None,
        "note": made.note if made else "",
        "warnings": [asdict(each) for each in made.warnings] if made else [],
    }


def describe_trees(version: Version) -> Json:
    return {
        source: {"children": tree.children.tolist(), "lengths": tree.lengths.tolist()}
        | ({"supports": tree.supports, "about": tree.about} if tree.supports or tree.about else {})
        for source, tree in version.trees.items()
    }


def describe_arrangement(arrangement: Arrangement) -> Json:
    lists = {key: getattr(arrangement, key).tolist() for key in ("saved", "shown", "hidden")}
    return lists | {"folds": [rows.tolist() for rows in arrangement.folds]}


def describe_settings(document: Document) -> Json:
    lock = document.lock.value
    return {
        "alphabet": document.alphabet.value,
        "current": document.versions.index(document.current),
        "scheme": _describe_scheme(document.scoring.scheme),
        "tree_source": document.trees.source,
        "lock": [lock.start, lock.stop] if lock else None,
        "view": document.view.value,
        "complex_line": document.current.view().complex_line,
    }


def _describe_scheme(scheme: Scheme) -> Json:
    """As `asdict` would, which takes a millisecond to copy a matrix."""
    return vars(scheme) | {
        "substitution": {
            f.name: getattr(scheme.substitution, f.name) for f in fields(scheme.substitution)
        }
    }


def _restore_problem(described: Json) -> Problem:
    row = None if described["row"] is None else int(described["row"])
    residues = tuple(map(int, described["residues"]))
    return Problem(Kind(described["kind"]), str(described["message"]), row, residues)


def restore_version(
    described: Json, cells: Cells, settings: Json, confidence: np.ndarray | None = None
) -> Version:
    """`described` holds the keys of `describe_version` and `describe_rows`, `trees` and `notes`."""
    pairs = zip(described["ids"], described["titles"], strict=True)
    rows = tuple(Row(int(row_id), " ".join(title.split("\n"))) for row_id, title in pairs)
    ids = {row.id for row in rows}
    if (
        cells.ndim != 2
        or not 0 < len(ids) == len(rows) == len(cells)
        or not 0 <= min(ids) <= max(ids) < 10**8
    ):
        raise ValueError("the rows do not match the cells")
    for top in range(0, len(cells), 1024):
        text = cells[top : top + 1024].tobytes()
        if plain_symbols(text) != text or b"." in text or b"~" in text:
            raise ValueError("a cell is neither a residue nor a gap")
    rows = with_numberings(rows, cells, described.get("numberings", []))
    if confidence is not None and confidence.shape != (np.count_nonzero(cells != GAP),):
        raise ValueError("the confidence does not match the residues")
    complex_line = str(settings.get("complex_line", ""))
    if complex_line and not COMPLEX_LINE.fullmatch(complex_line.encode()):
        raise ValueError("the line of a complex is not one")
    made = (
        Provenance(
            str(described["method"]),
            float(described["seconds"]),
            confidence,
            str(described["note"]),
            tuple(map(_restore_problem, described.get("warnings", []))),
            restore_samples(described.get("samples"), cells),
        )
        if described["method"]
        else None
    )
    version = Version(
        str(described["label"]),
        Alignment(
            rows, cells, Alphabet(settings["alphabet"]), bool(described["ragged"]), complex_line
        ),
        None,
        made,
    )
    version.trees = {
        str(source): _tree(tree, len(rows)) for source, tree in described["trees"].items()
    }
    marks = described.get("marks", {})
    settled, hidden = (_columns(marks.get(name, []), version.width) for name in _MARKS)
    notes = restore_notes(described["notes"]) if "notes" in described else NO_NOTES
    version.marks = ColumnMarks(settled, hidden, notes)
    if described["editable"]:
        version.make_editable()
    return version


def restore_document(
    settings: Json,
    described: list[Json],
    versions: list[Version],
    arrangement: Json,
    title: str,
    annotations: Annotations,
) -> Document:
    for entry, version in zip(described, versions, strict=True):
        version.origin = None if entry["origin"] is None else versions[entry["origin"]]
        version.made_from = None if entry.get("made_from") is None else versions[entry["made_from"]]
    if not all("numberings" in entry for entry in described):
        recover_numberings(versions)
    listed = [
        each for entry, each in zip(described, versions, strict=True) if not entry.get("is_deleted")
    ]
    document = Document(Versions(listed, listed[settings["current"]]), title)
    document.annotations.set(annotations.for_rows(stored_ids(versions)))
    document.scoring.set_scheme(_scheme(settings["scheme"]))
    for entry, version in zip(described, versions, strict=True):
        unknown = list(version.trees) * version.editable  # stored before that was kept
        stale = entry.get("stale_trees", unknown)
        fresh = (tree for source, tree in version.trees.items() if source not in stale)
        document.trees.bases.update(dict.fromkeys(fresh, version.state))
    known = settings["tree_source"] in (GUIDE_TREE, LIKELIEST_TREE, *GIVEN_TREES, *TREE_METHODS)
    document.trees.choose(settings["tree_source"] if known else GUIDE_TREE)
    document.lock.set(range(*map(int, settings["lock"])) if settings["lock"] else None)
    document.view.set(dict(settings["view"]))
    saved, shown, hidden = (_ids(arrangement[key]) for key in ("saved", "shown", "hidden"))
    document.order.arrange(
        Arrangement(saved, shown, hidden, tuple(map(_ids, arrangement["folds"])))
    )
    return document


def stored_ids(versions: list[Version]) -> list[int]:
    ids: list[int] = np.unique(np.concatenate([each.ids for each in versions])).tolist()
    return ids


def _ranges(columns: np.ndarray) -> list[list[int]]:
    firsts, lasts = np.diff(columns, prepend=-2) != 1, np.diff(columns, append=-1) != 1
    return np.column_stack([columns[firsts], columns[lasts] + 1]).tolist()


def _columns(ranges: list[list[int]], width: int) -> np.ndarray:
    marked = np.zeros(width, bool)
    for first, stop in ranges:
        marked[first:stop] = True
    return np.flatnonzero(marked)


def _ids(listed: list[int]) -> np.ndarray:
    ids = np.array(listed, np.intp).reshape(len(listed))
    if not ((ids >= 0) & (ids < 10**8)).all():
        raise ValueError("a row id is out of range")
    return ids


def _tree(described: Json, leaf_count: int) -> Tree:
    children = np.array(described["children"], np.intp).reshape(leaf_count - 1, 2)
    lengths = np.array(described["lengths"], float).reshape(2 * leaf_count - 1)
    each_once = np.array_equal(np.sort(children, axis=None), np.arange(2 * leaf_count - 2))
    if (
        not each_once
        or (np.arange(leaf_count, 2 * leaf_count - 1) <= children.T).any()
        or not np.isfinite(lengths).all()
    ):
        raise ValueError("a tree is not a tree")
    supports = tuple(map(str, described.get("supports", ())))
    if len(supports) not in (0, len(lengths)) or not all(
        map(SUPPORT.fullmatch, filter(None, supports))
    ):
        raise ValueError("the support does not match the tree")
    return Tree(children, lengths, supports, str(described.get("about", "")))


def _scheme(described: Json) -> Scheme:
    given = described["substitution"]
    substitution: Matrix | MatchMismatch
    if "match" in given:
        substitution = MatchMismatch(float(given["match"]), float(given["mismatch"]))
    else:
        scores = tuple(tuple(map(float, row)) for row in given["scores"])
        substitution = Matrix(str(given["name"]), str(given["letters"]), scores)
    costs = float(described["gap_open"]), float(described["gap_extend"])
    return Scheme(substitution, *costs, bool(described["free_end_gaps"]))
