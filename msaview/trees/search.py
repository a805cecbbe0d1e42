"""The search for the maximum-likelihood tree, and the bootstrap.

1. Neighbour joining gives a first tree, on which the lengths and the model are fitted.
2. Nearest-neighbour interchanges (NNI) are made until none gains, and the model is fitted again.
3. So are moves that prune a subtree and regraft it elsewhere (SPR).
4. Where there is time, the ratchet (Nixon 1999) leaves that peak: it climbs on resampled columns,
   and from there on the real ones.

Each bootstrap replicate has steps 1 to 3 of its own, with the model that the real columns gave.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from msaview import kernels
from msaview.model.alignment import Alignment, Cells
from msaview.model.alphabet import GAP_CODE
from msaview.model.errors import MsaviewError
from msaview.model.parallel import parallel_map
from msaview.model.progress import SILENT, Progress
from msaview.model.tree import Tree
from msaview.model.wording import counted, duration, listed
from msaview.trees.building import MAX_JOINED_ROWS, neighbour_joining
from msaview.trees.comparing import supported_by
from msaview.trees.distances import alignment_distances
from msaview.trees.likelihood import Likelihood, Patterns, bytes_needed, log_likelihood
from msaview.trees.rooting import midpoint_rooted, restricted, with_more_leaves
from msaview.trees.substitution import Model, model_named

MOST_SECONDS, MOST_BYTES = 12 * 3600, 2.5e9
_HOPELESS, _HOPELESS_IN_REPLICATES = 40.0, 16.0  # losses at which SPR turns back
_MOST_NNI_PASSES, _MOST_SPR_PASSES = 30, 8
_RATCHET_SECONDS, _MOST_RATCHET_ROUNDS = 12.0, 6  # by the forecast, so that results repeat
_PROBE = 0.12  # the step in the logarithm of a parameter, by which its curve is measured
_MOST_DISTANCE_COLUMNS = 100_000


@dataclass(frozen=True)
class Choices:
    """`model` is one of `model_names`, or None for the default."""

    model: str | None = None
    bootstrap: int = 0
    seed: int = 0


class Fit(NamedTuple):
    """A tree and a model, with their log-likelihood."""

    value: float
    tree: Tree
    model: Model


def likeliest_tree(
    alignment: Alignment, choices: Choices, threads: int = 1, progress: Progress = SILENT
) -> Tree:
    """Rooted at the midpoint. Its `about` has the model and the log-likelihood."""
    alphabet, rows = alignment.alphabet, len(alignment)
    codes = alphabet.codes[alignment.cells]
    model = model_named(choices.model, alphabet, codes)
    if rows < 2:
        return Tree(np.zeros((0, 2), np.intp), np.zeros(1))
    patterns = Patterns.of(codes, alphabet)
    is_empty = (patterns.codes == GAP_CODE).all(axis=1)
    if is_empty.all():
        raise MsaviewError("no column holds two known residues, so nothing tells of a tree")
    filled = np.flatnonzero(~is_empty)
    # A blank third row lets the branch between two be fitted.
    blank = ((0, max(0, 3 - len(filled))), (0, 0))
    patterns = replace(
        patterns, codes=np.pad(patterns.codes[filled], blank, constant_values=GAP_CODE)
    )
    size = len(patterns.codes), len(patterns.weights), model
    threads = max(1, min(threads, int(MOST_BYTES / forecast(*size)[1]) - 1))
    refuse_if_too_large(*size, choices.bootstrap, threads)

    share = forecast(*size)[0] / forecast(*size, choices.bootstrap)[0]
    rng = np.random.default_rng(choices.seed)
    best = climbed(patterns, model, None, threads, progress.part(0.0, 0.4 * share))
    best = _ratcheted(patterns, best, rng, threads, progress.stage("Ratchet", 0.4 * share, share))
    tree = midpoint_rooted(best.tree)
    about = f"Maximum likelihood under {best.model.describe()}: log-likelihood {best.value:.2f}."
    if choices.bootstrap:
        stage = progress.stage("Bootstrap", share, 1.0)
        replicates = _replicates(patterns, best.model, rng.spawn(choices.bootstrap), threads, stage)
        tree = supported_by(tree, replicates, as_percent=True)
        about += f" Support is from {counted(choices.bootstrap, 'bootstrap replicate')}."
    if len(filled) < 3:
        tree = midpoint_rooted(restricted(tree, np.arange(len(filled))))
    if is_empty.any():
        tree = with_more_leaves(tree, filled, rows)
        names = listed(np.array(alignment.labels)[is_empty].tolist())
        about += f" Nothing tells where {names} should be, which share no column with another row."
    return replace(tree, about=about)


def climbed(
    patterns: Patterns, model: Model, start: Tree | None, threads: int, progress: Progress
) -> Fit:
    """Steps 1 to 3."""
    tree = start or _first_tree(patterns, threads, progress.stage("First tree", 0.0, 0.05))
    state = Likelihood(patterns, model, tree)
    fit_model(state, 1, progress.stage("Fitting the model", 0.05, 0.12))
    _interchange(state, progress.stage("Interchanging branches", 0.12, 0.35))
    fit_model(state, 2, progress.stage("Fitting the model", 0.35, 0.45))
    _regraft(state, _HOPELESS, progress.stage("Regrafting subtrees", 0.45, 0.9))
    fit_model(state, 8, progress.stage("Fitting the model", 0.9, 1.0))
    return Fit(state.value(), state.tree(), state.model)


def fit_model(state: Likelihood, most_rounds: int, progress: Progress) -> None:
    """In turn the lengths, each parameter, and the tree's scale, which shifts with those."""
    value = -math.inf
    for turn in range(most_rounds):
        part = progress.part(turn / most_rounds, (turn + 1) / most_rounds)
        state.improve(kernels.tree_search.LENGTHS, None, 0.0, part.part(0.0, 0.3))
        before, value = value, state.value()
        for parameter in part.part(0.3, 1.0).over([*range(state.model.parameter_count), None]):
            value = _fit_parameter(state, parameter, value)
        if value - before < 0.05 + 1e-6 * abs(value):
            break


def _fit_parameter(state: Likelihood, parameter: int | None, value: float) -> float:
    """To the top of a parabola through three points, if that is better."""
    model, stretched = state.model, 0.0

    def value_at(step: float) -> float:
        nonlocal stretched
        if parameter is None:
            state.set_model(model, math.exp(step - stretched))
            stretched = step
        else:
            state.set_model(model.scaled(parameter, math.exp(step)))
        return state.value()

    below, above = value_at(-_PROBE), value_at(_PROBE)
    slope, bend = (above - below) / 2 / _PROBE, (above + below - 2 * value) / _PROBE**2
    step = float(np.clip(-slope / bend, -1.5, 1.5)) if bend < 0 else math.copysign(1.0, slope)
    for each in (step, step / 3):
        if (found := value_at(each)) > value:
            return found
    return value_at(0.0)


def _interchange(state: Likelihood, progress: Progress) -> None:
    among = None
    for turn in range(_MOST_NNI_PASSES):
        part = progress.part(1 - 0.7**turn, 1 - 0.7 ** (turn + 1))
        among = state.improve(kernels.tree_search.INTERCHANGE, among, 0.0, part)
        if not among.any():
            break


def _regraft(state: Likelihood, hopeless: float, progress: Progress) -> None:
    among = None
    for turn in range(_MOST_SPR_PASSES):
        part = progress.part(1 - 0.5**turn, 1 - 0.5 ** (turn + 1))
        among = state.improve(kernels.tree_search.REGRAFT, among, hopeless, part.part(0.0, 0.9))
        if not among.any():
            break
        state.improve(kernels.tree_search.INTERCHANGE, among, 0.0, part.part(0.9, 1.0))


def _first_tree(patterns: Patterns, threads: int, progress: Progress) -> Tree:
    """No branch starts so short that the likelihood is flat around it."""
    step = 1 + patterns.weights.sum() // _MOST_DISTANCE_COLUMNS
    codes: Cells = patterns.codes[
        :, np.repeat(np.arange(len(patterns.weights)), patterns.weights)[::step]
    ]
    distances = alignment_distances(codes, patterns.alphabet, threads, progress.part(0.0, 0.3))
    tree = neighbour_joining(distances, progress.part(0.3, 1.0))
    return replace(tree, lengths=tree.lengths.clip(0.3 / max(1, patterns.weights.sum()), 2.0))


def _quickly(state: Likelihood, hopeless: float, progress: Progress) -> Fit:
    state.improve(kernels.tree_search.LENGTHS, None, 0.0, progress)
    _interchange(state, progress)
    if hopeless:
        _regraft(state, hopeless, progress)
    return Fit(state.value(), state.tree(), state.model)


def _ratcheted(
    patterns: Patterns, best: Fit, rng: np.random.Generator, threads: int, progress: Progress
) -> Fit:
    """Two tries in each round."""
    rounds, first = _ratchet_rounds(len(patterns.codes), len(patterns.weights), best.model), best

    def attempt(own: np.random.Generator) -> Fit:
        away = _quickly(Likelihood(patterns.resampled(own), best.model, best.tree), 0.0, still)
        return _quickly(Likelihood(patterns, best.model, away.tree), _HOPELESS, still)

    for turn in range(rounds):
        still = progress.part(turn / rounds, turn / rounds)
        tries = parallel_map(attempt, rng.spawn(2), threads, still)
        best = max([best, *tries], key=lambda each: each.value)
    if best is not first:
        state = Likelihood(patterns, best.model, best.tree)
        fit_model(state, 8, progress.part(1.0, 1.0))
        best = Fit(state.value(), state.tree(), state.model)
    return best._replace(value=log_likelihood(patterns, best.model, best.tree))


def _replicates(
    patterns: Patterns,
    model: Model,
    rngs: list[np.random.Generator],
    threads: int,
    progress: Progress,
) -> list[Tree]:
    """None starts from the best tree, whose doubtful branches would stay and seem supported."""

    def replicate(rng: np.random.Generator) -> Tree:
        sample = patterns.resampled(rng)
        state = Likelihood(sample, model, _first_tree(sample, 1, SILENT))
        return _quickly(state, _HOPELESS_IN_REPLICATES, SILENT).tree

    return parallel_map(replicate, rngs, threads, progress)


def climbing_seconds(rows: int, patterns: float, letters: int, categories: int) -> float:
    return 4e-8 * rows * (patterns + 100) * categories * (letters + 2) ** 2 + 4e-11 * rows**3


def _ratchet_rounds(rows: int, patterns: float, model: Model) -> int:
    seconds = climbing_seconds(rows, patterns, len(model.shares), len(model.rates))
    return min(_MOST_RATCHET_ROUNDS, int(_RATCHET_SECONDS / seconds)) * (rows > 4)


def forecast(rows: int, patterns: float, model: Model, bootstrap: int = 0) -> tuple[float, float]:
    """Seconds on one thread, and bytes for each thread."""
    size = rows, patterns, len(model.shares), len(model.rates)
    climbs = 1 + 1.3 * _ratchet_rounds(rows, patterns, model) + 0.3 * bootstrap
    return climbs * climbing_seconds(*size), bytes_needed(*size) + 4 * rows**2


def refuse_if_too_large(
    rows: int, patterns: int, model: Model, bootstrap: int, threads: int
) -> None:
    seconds, memory = forecast(rows, patterns, model, bootstrap // threads)
    if seconds > MOST_SECONDS or memory > MOST_BYTES or rows > MAX_JOINED_ROWS:
        raise MsaviewError(
            f"maximum likelihood would need about {duration(seconds)} and {memory / 1e9:,.1f} GB "
            f"for {rows:,} rows of {patterns:,} distinct columns (the limit is "
            f"{MOST_SECONDS // 3600} hours, {MOST_BYTES / 1e9:g} GB and {MAX_JOINED_ROWS:,} rows); "
            "trim gappy columns, remove redundant rows, or take fewer replicates"
        )
