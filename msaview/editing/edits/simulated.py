"""The document of a simulated family."""

from dataclasses import replace

import numpy as np

from msaview.editing.document.document import Document
from msaview.editing.document.version import SIMULATION, TRUE_TREE, Provenance, Version
from msaview.model.alphabet import GAP
from msaview.trees.simulation import Family


def document_of(family: Family, note: str) -> Document:
    """It shows the bare sequences. The truth is a second version, which is the reference too."""
    held = family.alignment.cells != GAP
    lengths = held.sum(axis=1, keepdims=True)
    bare = replace(family.alignment.with_layout(np.arange(lengths.max()) < lengths), ragged=True)
    document = Document(bare, "simulated")
    aligned = replace(document.current.alignment().with_layout(held), ragged=False)
    truth = Version("truth", aligned, None, Provenance(SIMULATION, 0.0, note=note))
    document.versions.add(truth)
    for version in document.versions:
        version.trees[TRUE_TREE] = family.tree
    return document
