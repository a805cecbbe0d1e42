"""A scheme from the scoring flags, or from the keyword arguments of the same names."""

import math
from dataclasses import replace
from os import PathLike

from msaview.model.alphabet import Alphabet
from msaview.model.errors import MsaviewError
from msaview.scoring.matrices import MatchMismatch, load_matrix
from msaview.scoring.scheme import Scheme, default_scheme

SCORING_NAMES = ("matrix", "match", "mismatch", "gap_open", "gap_extend", "end_gaps")


def chosen_scheme(
    alphabet: Alphabet,
    matrix: str | PathLike[str] | None = None,
    match: float | None = None,
    mismatch: float | None = None,
    gap_open: float | None = None,
    gap_extend: float | None = None,
    end_gaps: str | None = None,
) -> Scheme:
    """The alphabet's default, changed by whatever is given."""
    scheme = default_scheme(alphabet)
    if match is not None or mismatch is not None:
        if matrix is not None:
            raise MsaviewError("give either a matrix, or match and mismatch, not both")
        if match is None or mismatch is None or not math.isfinite(match + mismatch):
            raise MsaviewError("give a number for both match and mismatch")
        scheme = replace(scheme, substitution=MatchMismatch(match, mismatch))
    elif matrix is not None:
        scheme = replace(scheme, substitution=load_matrix(str(matrix)))
        scheme.substitution.table(alphabet)  # raises if it does not fit
    if end_gaps not in (None, "charged", "free"):
        raise MsaviewError(f"end gaps are charged or free, not {end_gaps!r}")
    gap_open = scheme.gap_open if gap_open is None else gap_open
    gap_extend = min(scheme.gap_extend, gap_open) if gap_extend is None else gap_extend
    return Scheme(scheme.substitution, gap_open, gap_extend, end_gaps == "free")
