"""How well an alignment keeps annotated sites of one kind in one column."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np

from msaview.model.alignment import Alignment
from msaview.model.annotated_rows import RowPlaces
from msaview.model.features import FeatureList
from msaview.model.progress import SILENT, Progress

_SITE = re.compile(r"site|binding", re.IGNORECASE)


def shared_kinds(lists: Iterable[FeatureList]) -> list[str]:
    """Those that several rows have. Active and binding sites come first, and then the shortest."""
    rows, counts, lengths = Counter[str](), Counter[str](), Counter[str]()
    for features in lists:
        rows.update(features.kinds.keys())
        counts.update(features.kinds)
        sums = np.bincount(features.table.kinds, features.table.stops - features.table.firsts)
        lengths.update(dict(zip(features.kinds, sums.astype(int).tolist(), strict=True)))
    return sorted(
        (kind for kind, count in rows.items() if count > 1),
        key=lambda kind: (not _SITE.search(kind), lengths[kind] / counts[kind]),
    )


def kept_together(alignment: Alignment, kind: str, progress: Progress = SILENT) -> float | None:
    """The pairs of such residues that share a column, of the most that could: for two rows, as
    many as the one with fewer has. None unless two rows have some.
    """
    in_columns, counts = np.zeros(alignment.width, np.int64), []
    for index in progress.over(range(len(alignment))):
        features = alignment.annotations.features_of(alignment.rows[index].id)
        if kind in features.kinds:
            places = RowPlaces(alignment, index)
            marked = places.by_column(features.covered(kind, places.count))
            in_columns += marked
            counts.append(int(marked.sum()))
    most = sum(rank * count for rank, count in enumerate(sorted(counts, reverse=True)))
    return int((in_columns * (in_columns - 1)).sum()) / 2 / most if most else None
