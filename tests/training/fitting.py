"""Fitting a pair model to reference alignments.

For a pair with scores s and true matches T, it raises log Z(s + λT) - log Z(s), where Z sums over
all alignments. A small λ makes that the expected number of true matches, and a large one the
likelihood of the reference. In between, it forgives the errors of the references.
"""

from typing import NamedTuple

import numpy as np
import torch

from msaview.methods.parts.context import DIMENSIONS, REACH, end_to_end
from msaview.model.alphabet import Alphabet
from msaview.scoring.odds import nucleotide_odds, protein_odds
from tests.training import data
from tests.training.gradients import best_partners, expected_uses
from tests.training.network import Trainee

BATCH = 24
STRICTNESS = 0.1  # λ
FLANKED_SHARE, LONGEST_FLANK = 0.25, 120  # of the four ends of a pair
HAS_BFLOAT16 = torch.cpu.get_capabilities().get("avx512_bf16", False)  # else it is 8 times slower


class Recipe(NamedTuple):
    """Chosen on the validation split. More steps or channels only learn the training pairs."""

    alphabet: Alphabet
    channels: int
    steps: int
    hidden_share: float  # of the residues, whose letters the network does not see
    label_weight: float


RECIPES = {
    "protein": Recipe(Alphabet.PROTEIN, 64, 1000, 0.1, 1.5),
    "rna": Recipe(Alphabet.RNA, 32, 1500, 0.06, 0.15),
}


def flanked(pair, flanks, rng):
    """Domains lie within longer chains."""

    def piece():
        chain = flanks[rng.integers(len(flanks))]
        length = min(len(chain), rng.integers(1, LONGEST_FLANK)) * (rng.random() < FLANKED_SHARE)
        first = rng.integers(len(chain) - length + 1)
        return data.Chain(
            *(each[first : first + length] for each in (chain.codes, chain.inputs, chain.labels))
        )

    pieces = [(piece(), chain, piece()) for chain in pair[:2]]
    one, other = (data.Chain(*map(np.concatenate, zip(*each, strict=True))) for each in pieces)
    return data.Pair(
        one, other, pair.here + len(pieces[0][0]), pair.there + len(pieces[1][0]), *pair[4:]
    )


def run_network(trainee, pairs, recipe, rng=None, others=()):
    """The contexts of all residues, each pair's as two arrays, and the loss on the labels."""
    chains = [chain for pair in pairs for chain in pair[:2]] + list(others)
    alphabet = recipe.alphabet
    inputs, places = end_to_end([each.inputs for each in chains])
    inputs = np.pad(inputs, ((0, -len(inputs) % 1024), (0, 0)))  # each new shape is compiled anew
    if rng:
        inputs[
            places[rng.random(len(places)) < recipe.hidden_share], 1 : 1 + alphabet.core_size
        ] = 1 / alphabet.core_size
    with torch.autocast("cpu", torch.bfloat16, enabled=HAS_BFLOAT16 and rng is not None):
        contexts, guesses = (each[places - REACH] for each in trainee(torch.from_numpy(inputs)))
    labels = torch.from_numpy(np.concatenate([each.labels for each in chains]))
    is_shape = labels < data.SHAPES
    is_other_kind = is_shape[:, None] != (torch.arange(guesses.shape[1]) < data.SHAPES)
    loss = torch.nn.functional.cross_entropy(
        guesses.masked_fill(is_other_kind, -1e4), labels, reduction="sum"
    )
    ends = np.cumsum([len(each) for each in chains[: 2 * len(pairs)]])
    own = np.split(contexts.detach().numpy(), ends)[:-1]
    return contexts[: ends[-1]], list(zip(own[::2], own[1::2], strict=True)), loss


def tables_of(pair, contexts, table, alphabet):
    letters = [alphabet.meanings[each.codes] for each in pair[:2]]
    (u, v), (b, c) = (
        (each[:, :DIMENSIONS] for each in contexts),
        (each[:, DIMENSIONS] for each in contexts),
    )
    scores = np.hstack([letters[0] @ table, u]) @ np.hstack([letters[1], v]).T + b[:, None] + c
    bonds = (np.exp(each[:, -1].astype(float)) for each in contexts)
    return letters, np.exp(scores).astype(float), *bonds


def gradient(pair, contexts, table, moves, alphabet):
    """Of the loss: by the contexts of both chains, by the table and by the log moves."""
    letters, odds, *bonds = tables_of(pair, contexts, table, alphabet)
    free = expected_uses(odds, *bonds, moves)
    odds[pair.here, pair.there] *= np.exp(STRICTNESS * pair.weights)
    _, matches, down, across, by_move = (
        np.nan_to_num(a - b) for a, b in zip(free, expected_uses(odds, *bonds, moves), strict=True)
    )
    one = np.column_stack([matches @ contexts[1][:, :DIMENSIONS], matches.sum(axis=1), down])
    other = np.column_stack([matches.T @ contexts[0][:, :DIMENSIONS], matches.sum(axis=0), across])
    return np.vstack([one, other]), letters[0].T @ matches @ letters[1], by_move


def validated(trainee, pairs, recipe):
    """The mean Q of the pairs' most accurate alignments, and the mean posterior of a true match."""
    table, moves, found = (
        trainee.table.detach().numpy(),
        trainee.log_moves.detach().double().exp().numpy(),
        [],
    )
    with torch.no_grad():
        own = run_network(trainee, pairs, recipe)[1]
    for pair, contexts in zip(pairs, own, strict=True):
        chances = expected_uses(*tables_of(pair, contexts, table, recipe.alphabet)[1:], moves)[1]
        here, there = pair.here[pair.weights == 1], pair.there[pair.weights == 1]
        found.append(
            [np.mean(best_partners(chances)[here] == there), np.mean(chances[here, there])]
        )
    return np.nanmean(found, axis=0)  # the sums of a long pair may overflow


def loss_of(trainee, batch, others, recipe, rng):
    """Only its gradient means something. The `others` are chains that teach the labels alone."""
    contexts, own, label_loss = run_network(trainee, batch, recipe, rng, others)
    table, moves = trainee.table, trainee.log_moves
    shared = table.detach().numpy(), moves.detach().double().exp().numpy(), recipe.alphabet
    gradients = (gradient(*each, *shared) for each in zip(batch, own, strict=True))
    by_context, by_table, by_move = zip(*gradients, strict=True)
    slopes = np.vstack(by_context), sum(by_table), sum(by_move)
    pulls = (
        (value * torch.from_numpy(slope).float()).sum()
        for value, slope in zip((contexts, table, moves), slopes, strict=True)
    )
    return (sum(pulls) / STRICTNESS + recipe.label_weight * label_loss) / BATCH


def train(recipe, path):
    is_protein = recipe.alphabet.is_protein
    pairs, flanks = data.proteins() if is_protein else data.rnas()
    training, chances, validation = data.split(pairs)
    print(f"{path.stem}: {len(training):,} pairs to train on, {len(validation):,} to validate")
    rng = np.random.default_rng(0)
    torch.manual_seed(0)
    start = np.log(protein_odds("PFASUM60") if is_protein else nucleotide_odds(0.66, 0.5))
    trainee = Trainee(pairs[0].one.inputs.shape[1], recipe.channels, start)
    decaying = ("first", "wide", "back", "last")
    optimiser = torch.optim.AdamW(
        {"params": [each], "weight_decay": 0.1 * key.startswith(decaying)}
        for key, each in trainee.weights.items()
    )
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 4e-3, recipe.steps, pct_start=0.1)
    for step in range(1, recipe.steps + 1):
        batch, others = [training[at] for at in rng.choice(len(training), BATCH, p=chances)], []
        if flanks:
            batch = [flanked(each, flanks, rng) for each in batch]
            others = [flanks[at] for at in rng.integers(len(flanks), size=BATCH)]
        optimiser.zero_grad()
        loss_of(trainee, batch, others, recipe, rng).backward()
        torch.nn.utils.clip_grad_norm_(trainee.parameters(), 300.0)
        optimiser.step()
        schedule.step()
        if step % (recipe.steps // 5) == 0:
            q, posterior = validated(trainee, validation, recipe)
            print(f"step {step:5}  Q {q:.4f}  posterior {posterior:.4f}", flush=True)
    trainee.save(path)
