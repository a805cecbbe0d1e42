"""Trained pair models, in which scores and gap costs depend on what surrounds a residue.

A small convolutional network reads each sequence alone, 20 residues to either side, and gives every
residue i a vector u_i, a bias b_i and a bond c_i. The log odds of matching i with j are

    table[letter i, letter j] + u_i . u_j + b_i + b_j

and going straight on to match i + 1 with j + 1 gains c_i + c_j. Bonds are strong within helices,
strands and stems, so gaps are dear there. `tests/training` makes the weights.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from msaview.methods.parts import structure
from msaview.methods.parts.dp import Floats
from msaview.model.alignment import Cells, Indices
from msaview.model.alphabet import Alphabet
from msaview.model.parallel import parallel_map
from msaview.model.progress import Progress
from msaview.model.sequences import Sequences

WEIGHTS = Path(__file__).with_name("weights")
FIRST_REACH, DILATIONS = 2, (1, 2, 4, 8, 1, 2)
REACH = FIRST_REACH + sum(DILATIONS)
DIMENSIONS = 12
SHARPNESS = 0.8  # multiplies all scores and costs, since training leaves them too sure
_CHUNK_RESIDUES = 1500  # so that a layer stays in the cache


def inputs_of(codes: Cells, alphabet: Alphabet) -> Floats:
    """[residue, input]: a 1, the letters that it may be, and a base's chances to be paired."""
    pairing = [] if alphabet.is_protein else [structure.pairing_chances(codes)]
    parts: list[np.ndarray] = [np.ones((len(codes), 1)), alphabet.meanings[codes], *pairing]
    return np.hstack(parts, dtype=np.float32)


def end_to_end(inputs: list[Floats]) -> tuple[Floats, Indices]:
    """With zeros between them, so that none sees another; and the place of each residue."""
    lengths = [len(each) for each in inputs]
    places = np.arange(sum(lengths)) + REACH * np.repeat(np.arange(1, len(inputs) + 1), lengths)
    joined = np.zeros((sum(lengths) + REACH * (len(inputs) + 1), inputs[0].shape[1]), np.float32)
    joined[places] = np.concatenate(inputs)
    return joined, places


@dataclass(frozen=True, eq=False)
class ContextModel:
    """The network's weights, the table and the logarithms of the gap weights, by name."""

    weights: Mapping[str, Floats]

    @property
    def moves(self) -> Floats:
        """As `kernels.pair_hmm` takes them. A gap at an end costs the same at any length."""
        return np.exp(SHARPNESS * np.array([0, *self.weights["moves"], 0])).astype(np.float32)

    def weights_by_code(self, alphabet: Alphabet) -> Floats:
        scores = alphabet.meanings @ self.weights["table"] @ alphabet.meanings.T
        weights: Floats = np.exp(SHARPNESS * scores)
        return weights

    def contexts(self, sequences: Sequences, threads: int, progress: Progress) -> list[Floats]:
        """For each row, [residue, DIMENSIONS + 2]: u and b in bits, and the factor that c gives."""
        breaks = np.flatnonzero(np.diff(sequences.offsets[:-1] // _CHUNK_RESIDUES)) + 1
        chunks = [sequences.take(rows) for rows in np.split(np.arange(len(sequences)), breaks)]
        found = parallel_map(self._contexts_of, chunks, threads, progress)
        return [each for chunk in found for each in chunk]

    def _contexts_of(self, sequences: Sequences) -> list[Floats]:
        inputs = [inputs_of(sequences[row], sequences.alphabet) for row in range(len(sequences))]
        joined, places = end_to_end(inputs)
        contexts, bits = self._outputs(joined)[places - REACH], SHARPNESS / np.log(2)
        contexts[:, :-1] *= [*[bits**0.5] * DIMENSIONS, bits]
        contexts[:, -1] = np.exp(SHARPNESS * contexts[:, -1].clip(-4, 4))
        return np.split(contexts, sequences.offsets[1:-1])

    def _outputs(self, inputs: Floats) -> Floats:
        """Each layer drops the places at both ends that it cannot fill."""
        weights = self.weights
        state = _convolved(inputs, weights["first"], 1) + weights["first_bias"]
        for layer, step in enumerate(DILATIONS):
            hidden = _convolved(state, weights[f"wide{layer}"], step) + weights[f"bias{layer}"]
            state = state[step:-step] + np.maximum(hidden, 0, out=hidden) @ weights[f"back{layer}"]
        outputs: Floats = state @ weights["last"]
        return outputs


def _convolved(values: Floats, taps: Floats, step: int) -> Floats:
    length = len(values) - step * (len(taps) - 1)
    total = values[:length] @ taps[0]
    for tap in range(1, len(taps)):
        total += values[tap * step :][:length] @ taps[tap]
    return total


@cache
def trained(name: str) -> ContextModel:
    with np.load(WEIGHTS / f"{name}.npz") as stored:
        return ContextModel({key: stored[key].astype(np.float32) for key in stored})
