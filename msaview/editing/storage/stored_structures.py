"""A structure as JSON. Its arrays are little-endian, in Base64."""

from base64 import b64decode, b64encode
from typing import Any

import numpy as np

from msaview.model.structure import SHAPE_WORDS, TRACE, Structure


def describe_structure(structure: Structure) -> dict[str, Any]:
    def text(values: np.ndarray, kind: str) -> str:
        return b64encode(values.astype(kind).tobytes()).decode()

    return {
        "source": structure.source,
        "is_protein": structure.is_protein,
        "places": text(structure.places, "<i8"),
        "atoms": text(structure.atoms, "<f4"),
        "numbers": structure.numbers.tolist(),
        "shapes": structure.shapes.tobytes().decode(),
        "plddt": None if structure.plddt is None else text(structure.plddt, "<f4"),
    }


def restore_structure(described: dict[str, Any]) -> Structure:
    def array(name: str, kind: str) -> np.ndarray:
        return np.frombuffer(b64decode(described[name]), kind).copy()

    places, atoms = array("places", "<i8"), array("atoms", "<f4").reshape(-1, 4, 3)
    numbers = np.array(list(map(str, described["numbers"])))
    shapes = np.array(list(described["shapes"].encode()), np.uint8)
    plddt = None if described["plddt"] is None else array("plddt", "<f4")
    lengths = {len(each) for each in (places, atoms, numbers, shapes, plddt) if each is not None}
    is_whole = len(lengths) == 1 and len(places) > 0 and np.isfinite(atoms[:, TRACE]).all()
    if not (is_whole and (np.diff(places) > 0).all() and set(shapes.tolist()) <= set(SHAPE_WORDS)):
        raise ValueError("a structure does not match its residues")
    source, is_protein = str(described["source"]), bool(described["is_protein"])
    return Structure(source, is_protein, places, atoms, numbers, shapes, plddt)
