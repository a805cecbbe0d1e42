"""The recovery journal: unsaved work, appended to a file as it is done.

A `state` record ends each batch, and whatever follows the last one is ignored, so a journal that
was cut off anywhere holds the work up to the step before.
"""

import weakref
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from msaview.editing.document.events import Subscriptions
from msaview.editing.document.version import Version
from msaview.editing.storage import snapshots
from msaview.editing.storage.journal_file import JournalFile, Record, Tell
from msaview.editing.storage.on_disk import OnDisk
from msaview.editing.storage.on_disk_record import describe_files
from msaview.editing.storage.stored_annotations import describe_changes, describe_notes
from msaview.editing.storage.stored_samples import describe_samples
from msaview.model.alphabet import GAP
from msaview.model.annotations import NO_ANNOTATIONS
from msaview.model.column_notes import NO_NOTES

_SLACK_BYTES = 50 * 2**20


@dataclass
class _Written:
    """What the journal holds of one version."""

    key: int
    rows: object = None
    trees: object = None
    notes: object = NO_NOTES


class Journal:
    """Follows a document, and exists on disk just while the document has unsaved work."""

    def __init__(self, on_disk: OnDisk, tell: Tell) -> None:
        self._on_disk, self._document, self._tell = on_disk, on_disk.document, tell
        self._file: JournalFile | None = None
        self._written: weakref.WeakKeyDictionary[Version, _Written] = weakref.WeakKeyDictionary()
        self._arrangement: object = None
        self._annotations = NO_ANNOTATIONS
        self._keys = self._bytes = 0
        self._subscriptions = Subscriptions()
        self._subscriptions.add(self.update, on_disk.changed)
        self.update()

    def update(self) -> None:
        document = self._document
        if document.history.edit_in_progress:
            return
        if not self._on_disk.losses():
            self._discard()
            return
        content = sum(version.cells.size for version in document.versions)
        anew = self._file is None or self._bytes > 3 * content + _SLACK_BYTES
        if anew:
            self._written.clear()
            self._arrangement, self._annotations, self._bytes = None, NO_ANNOTATIONS, 0
        records = list(self._news())
        self._bytes += sum(2000 + (0 if cells is None else cells.size) for _, cells in records)
        self._file = self._file or JournalFile(self._tell)
        self._file.append(records, anew)

    def flush(self) -> bool:
        """Wait until all is on disk. Returns whether it is."""
        return self._file is None or self._file.flush()

    def close(self) -> None:
        """The user has saved the work or given it up."""
        self._subscriptions.clear()
        self._discard()

    def _discard(self) -> None:
        if self._file:
            self._file.close()
            self._file = None
            for version in self._written:
                version.touched = None

    def _news(self) -> Iterator[Record]:
        document, stored = self._document, self._document.versions.with_deleted_origins()
        for version in stored:
            if version not in self._written:
                self._keys += 1
                self._written[version], version.touched = _Written(self._keys), None
                if version.provenance and (values := version.provenance.confidence) is not None:
                    yield (
                        {"kind": "confidence", "key": self._keys},
                        values.astype("<f4").view(np.uint8),
                    )
                if samples := describe_samples(version):
                    yield {"kind": "about", "key": self._keys} | samples, None
            written = self._written[version]
            if version.touched is None:
                yield (
                    {"kind": "cells", "key": written.key, "shape": version.cells.shape},
                    version.alignment().cells,
                )
            for rows, first, stop in version.touched or []:
                cells = np.full((len(rows), stop - first), GAP, np.uint8)
                cells[:, : max(0, version.width - first)] = version.cells[rows, first:stop]
                yield (
                    {
                        "kind": "patch",
                        "key": written.key,
                        "rows": rows.tolist(),
                        "first": first,
                        "shape": cells.shape,
                    },
                    cells,
                )
            version.touched = []
            if written.rows is not version.rows:
                yield {"kind": "about", "key": written.key} | snapshots.describe_rows(version), None
            if written.trees != version.trees:
                yield (
                    {
                        "kind": "about",
                        "key": written.key,
                        "trees": snapshots.describe_trees(version),
                    },
                    None,
                )
            if written.notes is not version.notes:
                notes = describe_notes(version.notes)
                yield {"kind": "about", "key": written.key, "notes": notes}, None
            written.rows, written.trees = version.rows, dict(version.trees)
            written.notes = version.notes
        if self._annotations is not (annotations := document.annotations.value):
            yield {"kind": "annotations"} | describe_changes(self._annotations, annotations), None
            self._annotations = annotations
        if self._arrangement is not document.order.arrangement:
            self._arrangement = document.order.arrangement
            yield (
                {"kind": "arrangement"}
                | snapshots.describe_arrangement(document.order.arrangement),
                None,
            )
        versions = [
            snapshots.describe_version(each, document)
            | {"key": self._written[each].key, "width": each.width}
            for each in stored
        ]
        yield (
            {
                "kind": "state",
                "versions": versions,
                "title": document.title,
                **describe_files(self._on_disk),
                **snapshots.describe_settings(document),
            },
            None,
        )
