"""What a journal records of the files on disk, so that Save is as careful after a recovery."""

from collections.abc import Collection
from pathlib import Path

from msaview.editing.document.document import Document
from msaview.editing.document.states import EditState
from msaview.editing.document.version import Version
from msaview.editing.storage.on_disk import Copy, File, OnDisk
from msaview.editing.storage.snapshots import Json
from msaview.formats.reading import Loaded
from msaview.formats.registry import FORMATS
from msaview.model.column_notes import NO_NOTES


def describe_files(on_disk: OnDisk) -> Json:
    """The keys before `unkept` describe the home. Every journal has them, and some no others."""
    document, home = on_disk.document, on_disk.home
    versions, saved_ids = document.versions, document.order.arrangement.saved

    def described(file: File) -> Json:
        return {
            "path": str(file.path),
            "format": file.format.name if file.format else "",
            "is_project": file.is_project,
            "signature": file.signature,
        }

    def held(copy: Copy) -> Json:
        version = on_disk.standing_for(copy.version)
        version = version if version in versions else versions[0]
        return {
            "version": versions.index(version),
            "same_cells": copy.state is version.state,
            "same_rows": copy.equals(version, saved_ids),
            "same_notes": copy.notes == version.notes,
            "ragged": copy.was_ragged,
        }

    def numbers(some: Collection[Version]) -> list[int]:
        return [number for number, version in enumerate(versions) if version in some]

    nowhere = {"path": None, "format": "", "is_project": False, "signature": None}
    return (described(home) if home else nowhere) | {
        "extras": [],
        "unkept": on_disk.unkept,
        "replaced": numbers(on_disk.replaced),
        "files": [
            described(file)
            | {"unkept": file.unkept, "is_home": file is home, "is_as_opened": file.is_as_opened}
            | {"has_other_parts": file.has_other_parts}
            | {"same_annotations": file.annotations is document.annotations.value}
            | {"copies": list(map(held, file.copies)), "passed_over": numbers(file.passed_over)}
            for file in on_disk.files
        ],
    }


def restore_files(document: Document, state: Json) -> OnDisk:
    """Without `files`, the home is taken to hold some earlier form of the first version."""
    on_disk, versions = OnDisk(document), document.versions
    saved_ids = document.order.arrangement.saved
    extras = list(map(str, state["extras"]))
    unkept = state.get("unkept", Loaded(versions[0].alignment(), extras=extras).unkept)
    first = {"version": 0, "same_cells": False, "same_rows": False, "ragged": versions[0].ragged}
    home = state | {"unkept": unkept, "is_home": True, "is_as_opened": False, "copies": [first]}
    on_disk.unkept = list(map(str, unkept))
    on_disk.replaced = {versions[number] for number in state.get("replaced", [])}
    for entry in state.get("files", [home] if state["path"] else []):
        signature = tuple(entry["signature"]) if entry["signature"] else None
        file = File(Path(entry["path"]), signature, FORMATS.get(entry["format"]), [])
        file.unkept, file.is_as_opened = list(map(str, entry["unkept"])), entry["is_as_opened"]
        file.has_other_parts = bool(entry.get("has_other_parts"))
        file.settings = {} if entry["is_project"] else None
        file.passed_over = [versions[number] for number in entry.get("passed_over", [])]
        for held in entry["copies"]:
            version = versions[held["version"]]
            cells = version.state if held["same_cells"] else EditState()
            rows = version.rows if held["same_rows"] else ()
            notes = version.notes if held.get("same_notes") else NO_NOTES
            file.copies.append(Copy(version, cells, rows, saved_ids, bool(held["ragged"]), notes))
        if entry.get("same_annotations"):
            file.annotations = document.annotations.value
        on_disk.add(file, entry["is_home"])
    return on_disk
