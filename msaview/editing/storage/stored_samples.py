"""A sampler's trace and layouts, as JSON."""

import base64
import zlib
from typing import Any

import numpy as np

from msaview.editing.document.version import Version
from msaview.model.alignment import Cells, Mask
from msaview.model.alphabet import GAP
from msaview.model.sampling import Samples, Trace


def describe_samples(version: Version) -> dict[str, Any]:
    """Empty for a version that has none."""
    samples = version.provenance and version.provenance.samples
    if not samples:
        return {}
    trace, layouts = samples.trace, [[each.shape[1], _packed(each)] for each in samples.layouts]
    figures = {"names": trace.names, "values": trace.values.tolist(), "step": trace.step}
    return {"samples": figures | {"split_spread": trace.split_spread, "layouts": layouts}}


def restore_samples(described: dict[str, Any] | None, cells: Cells) -> Samples | None:
    if described is None:
        return None
    names, values = tuple(map(str, described["names"])), np.array(described["values"], float)
    layouts = tuple(_unpacked(text, len(cells), int(width)) for width, text in described["layouts"])
    lengths = np.count_nonzero(cells != GAP, axis=1)
    if (
        values.shape[2:] != (len(names),)
        or not np.isfinite(values).all()
        or any((each.sum(axis=1) != lengths).any() for each in layouts)
    ):
        raise ValueError("the samples do not match the version")
    trace = Trace(names, values, int(described["step"]), float(described["split_spread"]))
    return Samples(trace, layouts)


def _packed(layout: Mask) -> str:
    return base64.b64encode(zlib.compress(np.packbits(layout).tobytes())).decode()


def _unpacked(text: str, rows: int, width: int) -> Mask:
    try:
        data = zlib.decompressobj().decompress(
            base64.b64decode(text), max(1, rows * width // 8 + 1)
        )
    except zlib.error as error:
        raise ValueError(error) from None
    return np.unpackbits(np.frombuffer(data, np.uint8))[: rows * width].reshape(rows, width) > 0
