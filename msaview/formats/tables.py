"""Per-column numbers as CSV."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from msaview.model.alphabet import Alphabet
from msaview.scoring.pssm import log_odds, occupancy


def pssm(counts: NDArray[np.int64], alphabet: Alphabet) -> Iterator[bytes]:
    """A line for each column: its number, its occupancy, and each letter's log odds in bits."""
    yield (
        ",".join(["column", "occupancy", *alphabet.letters[: alphabet.core_size]]).encode()
        + b"\r\n"
    )
    for column, values in enumerate(
        np.column_stack([occupancy(counts), log_odds(counts, alphabet)]), 1
    ):
        yield (
            ",".join([str(column), *(f"{value:z.3f}" for value in values.tolist())]).encode()
            + b"\r\n"
        )
