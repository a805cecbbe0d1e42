"""ML trees beside FastTree's and IQ-TREE's, `sate`, and the sampler beside BAli-Phy."""

import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np

import msaview
from msaview.formats import newick
from msaview.model.alphabet import Alphabet
from msaview.scoring.agreement import accuracy
from msaview.trees.building import tree_of_alignment
from msaview.trees.comparing import missing_share
from msaview.trees.simulation import Evolution, simulate
from tests.benchmarks.common import MSAVIEW, heading, row, timed, wanted
from tests.paths import DATA
from tests.simulation import unaligned

ML = [*MSAVIEW, "tree", "--method", "ml", "--threads", "1"]
MOST_ROWS_FOR_FULL_IQTREE = 41
HARD = ["1000M1_R0", "1000M1_R5", "1000M1_R8"]


def fasttree(alignment):
    return [
        "fasttree",
        "-nosupport",
        *(["-lg"] if alignment.alphabet.is_protein else ["-nt", "-gtr"]),
    ]


def iqtree(folder, model, *arguments):
    command = ["iqtree2", "-s", "in.fa", "-m", model, "-T", 1, "-seed", 1, "-keep-ident", "-redo"]
    seconds = timed([*command, *arguments], cwd=folder).seconds
    report = (folder / "in.fa.iqtree").read_text()
    return float(re.search(r"Log-likelihood of the tree: (\S+)", report)[1]), seconds


def real(folder):
    columns = ["msaview", "FastTree", "IQ-TREE --fast", "IQ-TREE"]
    heading("Log-likelihood by IQ-TREE, less msaview's; and seconds", "alignment", "size", *columns)
    for path in sorted((DATA / "trees" / "real").iterdir()):
        alignment = msaview.read(path)
        rows = [each.upper().replace("?", "-") for each in alignment.sequences]
        (folder / "in.fa").write_text("".join(f">s{at}\n{each}\n" for at, each in enumerate(rows)))
        model, found = "LG+G4" if alignment.alphabet.is_protein else "GTR+F+G4", []
        for command in (ML, fasttree(alignment)):
            seconds = timed([*command, folder / "in.fa"], folder / "out.nwk").seconds
            found.append((iqtree(folder, model, "-te", "out.nwk")[0], seconds))
        found.append(iqtree(folder, model, "--fast"))
        if len(rows) <= MOST_ROWS_FOR_FULL_IQTREE and not alignment.alphabet.is_protein:
            found.append(iqtree(folder, model))
        ours = found[0][0]
        cells = [f"{value - ours:+.1f}, {seconds:.1f} s" for value, seconds in found[1:]]
        size = f"{len(rows)} x {alignment.width:,}"
        row(path.stem, size, f"{ours:,.1f}, {found[0][1]:.1f} s", *[*cells, ""][:3])


def missing(path, rows, truth):
    return f"{missing_share(newick.parse(path.read_bytes(), rows), truth):.1%}"


def replicate_of(name):
    alignment = msaview.read(DATA / "trees" / "simulated" / name / "true.fasta.gz")
    text = (DATA / "trees" / "simulated" / name / "true.nwk").read_bytes()
    return alignment, newick.parse(text, alignment.rows)


def simulated(folder):
    heading("Missing branches on the true alignments", "replicate", "msaview", "FastTree", "NJ")
    for name in HARD:
        (alignment, truth), cells = replicate_of(name), []
        msaview.write(alignment, folder / "in.fa")
        for command in (ML, fasttree(alignment)):
            seconds = timed([*command, folder / "in.fa"], folder / "out.nwk").seconds
            cells.append(f"{missing(folder / 'out.nwk', alignment.rows, truth)}, {seconds:.0f} s")
        row(name, *cells, f"{missing_share(tree_of_alignment(alignment, 'nj'), truth):.1%}")


def sate(folder):
    heading(f"{HARD[1]} on two threads", "tool", "Q", "missing branches", "seconds")
    alignment, truth = replicate_of(HARD[1])
    source, out, tree = folder / "in.fa", folder / "out.fa", folder / "out.nwk"
    msaview.write(unaligned(alignment), source)

    def report(title, seconds):
        q = accuracy(msaview.read(out), alignment).q
        row(title, f"{q:.3f}", missing(tree, alignment.rows, truth), f"{seconds:.0f}")

    ours = [*MSAVIEW, "align", source, "--method", "sate", "--threads", 2, "--tree-out", tree]
    report("`sate`", timed(ours, out).seconds)
    seconds = timed(["mafft", "--thread", 2, source], out).seconds
    report("MAFFT, then FastTree", seconds + timed([*fasttree(alignment), out], tree).seconds)


def bali_phy(folder, alphabet, seconds):
    """One chain for that long, with the same kind of model. Also the number of its iterations."""
    model = "lg08" if alphabet.is_protein else "hky85"
    command = f"bali-phy in.fa -S {model}+Rates.gamma -n run --seed 1"
    with tempfile.TemporaryDirectory(dir=folder) as name:
        here = Path(name)
        (here / "in.fa").write_bytes((folder / "in.fa").read_bytes())
        subprocess.run(
            ["timeout", f"{seconds:.0f}", *command.split()], cwd=here, capture_output=True
        )
        count = len((here / "run-1" / "C1.trees").read_text().splitlines())
        summing = (
            f"cut-range run-1/C1.P1.fastas --skip={count // 4} | alignment-chop-internal -N 10"
        )
        timed(["sh", "-c", f"{summing} | alignment-max"], folder / "out.fa", here)
    return count


def bayesian(folder):
    columns = ["`auto`", "`bayesian`", "BAli-Phy", "seconds", "BAli-Phy's iterations"]
    heading("Q on simulated families of 10 rows of 250", "family", *columns)
    scores = []
    for alphabet, depth in ((Alphabet.DNA, 0.5), (Alphabet.PROTEIN, 1.0)):
        for seed in range(100, 102):
            truth = simulate(10, 250, Evolution.usual(alphabet), seed, depth).alignment
            msaview.write(unaligned(truth), folder / "in.fa")
            scores.append([])
            for method in ("auto", "bayesian"):
                command = [*MSAVIEW, "align", folder / "in.fa", "--method", method, "--threads", 1]
                seconds = timed(command, folder / "out.fa").seconds
                scores[-1].append(accuracy(msaview.read(folder / "out.fa"), truth).q)
            iterations = bali_phy(folder, alphabet, seconds)
            scores[-1].append(accuracy(msaview.read(folder / "out.fa"), truth).q)
            cells = (f"{each:.3f}" for each in scores[-1])
            row(f"{alphabet.label}, seed {seed}", *cells, f"{seconds:.0f}", iterations)
    leads = np.array(scores)[:, 1:2] - scores
    errors = leads.std(axis=0, ddof=1) / len(leads) ** 0.5
    cells = [
        f"{lead:+.3f} ± {error:.3f}" for lead, error in zip(leads.mean(axis=0), errors, strict=True)
    ]
    row("lead of `bayesian`", cells[0], "", cells[2], "", "")


def main(only):
    parts = {part.__name__: part for part in (real, simulated, sate, bayesian)}
    for name, part in parts.items():
        if wanted(only, name, parts):
            with tempfile.TemporaryDirectory() as folder:
                part(Path(folder))
