"""Reversible models of substitution: JC, HKY and GTR for bases; LG, WAG and JTT for amino acids."""

import re
import tomllib
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from msaview.model.alignment import Cells
from msaview.model.alphabet import CODE_COUNT, Alphabet
from msaview.model.errors import MsaviewError
from msaview.trees.gamma_rates import gamma_rates

Doubles = NDArray[np.float64]
SHAPE_LIMITS = (0.02, 100.0)
_EXCHANGE_LIMITS = (1e-3, 1e3)
# Which of a model's exchange rates holds for AC, AG, CG, AT, CT and GT; the fixed ones are -1.
_FREE_RATES = {"JC": [-1] * 6, "HKY": [-1, 0, -1, -1, 0, -1], "GTR": [0, 1, 2, 3, 4, 5]}
_EMPIRICAL = ("LG", "WAG", "JTT")


class Spectrum(NamedTuple):
    """Q = left @ diag(values) @ right. The last value is 0, and right = left.T * shares."""

    values: Doubles
    left: Doubles
    right: Doubles


@dataclass(frozen=True, eq=False)
class Model:
    """Letter x becomes y at a rate in proportion to `exchanges(x, y) * shares[y]`.

    `exchanges` is the lower triangle, by rows. Time is in substitutions per site. With a `shape`,
    sites have gamma-distributed rates.
    """

    family: str
    exchanges: Doubles
    shares: Doubles
    shape: float | None = None

    @property
    def name(self) -> str:
        return self.family + "+G" * (self.shape is not None)

    @property
    def rates(self) -> Doubles:
        """Of the equally likely categories of sites."""
        return np.ones(1) if self.shape is None else gamma_rates(self.shape)

    @cached_property
    def spectrum(self) -> Spectrum:
        roots, flows = np.sqrt(self.shares), np.zeros((len(self.shares),) * 2)
        flows[np.tril_indices(len(roots), -1)] = self.exchanges
        flows += flows.T
        leaving = flows @ self.shares
        symmetric = (flows * np.outer(roots, roots) - np.diag(leaving)) / (leaving @ self.shares)
        values, vectors = np.linalg.eigh(symmetric)
        values[-1] = 0
        return Spectrum(values, vectors / roots[:, None], np.ascontiguousarray(vectors.T * roots))

    def chances(self, time: float) -> Doubles:
        """[category, from, to]."""
        values, left, right = self.spectrum
        changes = left * np.expm1((self.rates * time)[:, None, None] * values) @ right
        changes.reshape(len(changes), -1)[:, :: len(values) + 1] += 1
        return np.maximum(changes, 1e-30)

    @property
    def parameter_count(self) -> int:
        """Of those that are fitted: the free exchange rates, and then the shape."""
        return max(_FREE_RATES.get(self.family, [-1])) + 1 + (self.shape is not None)

    def scaled(self, parameter: int, factor: float) -> "Model":
        """With one of those multiplied, as far as its limits allow."""
        if self.shape is not None and parameter == self.parameter_count - 1:
            return replace(self, shape=float(np.clip(self.shape * factor, *SHAPE_LIMITS)))
        factors = np.where(np.equal(_FREE_RATES[self.family], parameter), factor, 1)
        return replace(self, exchanges=np.clip(self.exchanges * factors, *_EXCHANGE_LIMITS))

    def describe(self) -> str:
        parts = [f"kappa {self.exchanges[1]:.3g}"] * (self.family == "HKY")
        parts += [f"gamma shape {self.shape or 0:.3g}"] * (self.shape is not None)
        return self.name + f" ({', '.join(parts)})" * bool(parts)


def model_names(alphabet: Alphabet) -> list[str]:
    """The default first."""
    families = _EMPIRICAL if alphabet.is_protein else ("GTR", "HKY", "JC")
    return [family + rates for rates in ("+G", "") for family in families]


def model_named(name: str | None, alphabet: Alphabet, codes: Cells | None = None) -> Model:
    """Before fitting. HKY and GTR take the shares of the bases from the `codes`."""
    names = model_names(alphabet)
    chosen = re.sub(r"\+G4$", "+G", name.upper()) if name else names[0]
    if chosen not in names:
        raise MsaviewError(
            f"there is no model {name!r} for {alphabet.label}; choose from {', '.join(names)}"
        )
    family, shape = chosen.removesuffix("+G"), 1.0 if chosen.endswith("+G") else None
    if alphabet.is_protein:
        exchanges, shares = (np.array(_published()[family][key]) for key in ("exchanges", "shares"))
        return Model(family, exchanges, shares / shares.sum(), shape)
    if family == "JC":
        return Model(family, np.ones(6), np.full(4, 0.25), shape)
    counts = np.ones(4)
    for row in () if codes is None else codes:
        counts += np.bincount(row, minlength=CODE_COUNT)[:4]
    shares = np.maximum(counts / counts.sum(), 1e-3)
    return Model(family, np.array([1.0, 2, 1, 1, 2, 1]), shares / shares.sum(), shape)


@cache
def possible_letters(alphabet: Alphabet) -> NDArray[np.float32]:
    """[code, core letter]: 1 where the code may stand for it. A gap says nothing."""
    table = (alphabet.meanings > 0).astype(np.float32)
    table[~table.any(axis=1)] = 1
    return table


@cache
def _published() -> dict[str, dict[str, list[float]]]:
    return tomllib.loads(Path(__file__).with_name("replacement.toml").read_text(encoding="utf-8"))
