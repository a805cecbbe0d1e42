"""How often `msaview check` is wrong on curated families, and finds a planted fault."""

from collections import Counter

import numpy as np
from Bio.Seq import reverse_complement

import msaview
from msaview.methods.parts.checking import find_problems
from msaview.methods.running import Request, run_method
from msaview.model.alignment import Alignment
from msaview.model.problem import Kind
from msaview.scoring.pssm import are_misfits, row_fits
from tests.benchmarks.common import by_size, heading, row, wanted
from tests.paths import DATA

SETS = ["balibase", "sabmark", "bralibase", "dna-divergent", "homfam", "dna"]
MOST_PLANTED_ROWS = 1000


def families(name):
    paths = sorted((DATA / "dna").glob("*.fa")) if name == "dna" else by_size(name)
    return [msaview.read(path) for path in paths]


def planted(family, last):
    rows = [each.replace("-", "") for each in [*family.sequences[:-1][:MOST_PLANTED_ROWS], last]]
    return Alignment.from_records(
        map(str, range(len(rows))), [each.encode() for each in rows], family.alphabet
    )


def is_found(spoiled, kind):
    found = find_problems(spoiled).problems
    return any((each.row, each.kind) == (len(spoiled) - 1, kind) for each in found)


def by_fit(spoiled):
    """Whether the stranger is the worst and a misfit, and how many others are misfits."""
    fits = row_fits(run_method(spoiled, Request()).applied_to(spoiled))
    misfits = are_misfits(fits, spoiled.alphabet)
    return fits.argmin() == len(fits) - 1, misfits[-1], misfits[:-1].sum(), len(fits) - 1


def main(only):
    heading(
        "Problems",
        "set",
        "rows",
        "false alarms",
        "of which",
        "stranger found",
        "fits worst",
        "is a misfit",
        "other misfits",
        "turned row found",
    )
    for name in (each for each in SETS if wanted(only, each, SETS)):
        loaded, alarms, rows = families(name), Counter(), 0
        for family in loaded:
            # Duplicates and unknown residues are facts, and no judgement.
            found = [
                p for p in find_problems(family).problems if p.kind.rank < Kind.MOSTLY_UNKNOWN.rank
            ]
            alarms.update(each.kind.value for each in found)
            rows += len(family)
        with_strangers = [
            planted(family, loaded[(number + len(loaded) // 2) % len(loaded)].sequences[0])
            for number, family in enumerate(loaded)
        ]
        worst, called, wrongly, others = np.sum(list(map(by_fit, with_strangers)), axis=0)
        turned = [
            is_found(
                planted(family, reverse_complement(family.sequences[-1])), Kind.OPPOSITE_STRAND
            )
            for family in loaded
            if not family.alphabet.is_protein
        ]
        row(
            name,
            f"{rows:,}",
            f"{alarms.total() / rows:.2%}",
            ", ".join(f"{count} {kind}" for kind, count in alarms.most_common()),
            f"{np.mean([is_found(each, Kind.UNRELATED) for each in with_strangers]):.0%}",
            f"{worst / len(loaded):.0%}",
            f"{called / len(loaded):.0%}",
            f"{wrongly / others:.2%}",
            f"{np.mean(turned):.0%}" if turned else "",
        )
