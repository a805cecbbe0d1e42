"""Aligning with structures, beside MUSTANG, on the families that were not tuned on."""

import csv
import gzip
import json
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np

from msaview.editing.document.document import Document
from msaview.editing.storage.project import write_project
from msaview.formats.reading import read_file
from msaview.formats.structure_files import read_with_structures, structure_files
from msaview.model.alphabet import GAP
from msaview.scoring.agreement import accuracy
from msaview.structures.lddt import lddt_of
from tests.benchmarks.common import MSAVIEW, heading, on_a_screen, row, timed, wanted
from tests.benchmarks.editor import STEPS
from tests.paths import DATA

FOLDER = DATA / "structures" / "benchmark"
IN_ONE_PROCESS = (
    "import json, sys; from msaview.__main__ import main\n"
    "sys.exit(any([main(each) for each in json.load(open(sys.argv[1]))]))"
)


def files_of(case):
    return structure_files([FOLDER / "pdb" / case.name])


def arguments(case, folder, step):
    flags = ["--structures", *files_of(case)[::step]] if step else []
    return list(map(str, ["align", case, "-o", folder / case.name, "--threads", 1, *flags]))


def ours(step):
    def run(cases, folder):
        (folder / "calls").write_text(json.dumps([arguments(each, folder, step) for each in cases]))
        return timed([sys.executable, "-c", IN_ONE_PROCESS, folder / "calls"]).seconds

    return run


def ours_started_anew(cases, folder):
    return sum(timed([*MSAVIEW, *arguments(each, folder, 1)]).seconds for each in cases)


def mustang(cases, folder):
    seconds = 0
    for case in cases:
        with tempfile.TemporaryDirectory() as scratch:
            names = [path.name.partition(".")[0] for path in files_of(case)]
            for name, path in zip(names, files_of(case), strict=True):
                Path(scratch, name).write_bytes(gzip.decompress(path.read_bytes()))
            command = ["mustang", "-i", *names, "-o", "out", "-F", "fasta", "-s", "OFF"]
            seconds += timed(command, cwd=scratch).seconds
            shutil.move(Path(scratch, "out.afasta"), folder / case.name)
    return seconds


def references(cases, folder):
    for case in cases:
        shutil.copy(FOLDER / "ref" / case.name, folder)
    return np.nan


def scores(case, result):
    """Q, TC and lDDT; NaN if the tool left out residues."""
    source, made = read_with_structures(case, files_of(case)).alignment, read_file(result).alignment
    try:
        aligned = source.with_layout(made.cells[list(map(made.names.index, source.names))] != GAP)
    except ValueError:
        return [np.nan] * 3
    return [
        *accuracy(aligned, read_file(FOLDER / "ref" / case.name).alignment),
        lddt_of(aligned).total,
    ]


def with_error(differences):
    known = differences[~np.isnan(differences)]
    return f"{known.mean():+.3f} ± {known.std(ddof=1) / len(known) ** 0.5:.3f}"


TOOLS = {
    "`auto`, no structures": ours(0),
    "`auto`, those of every second row": ours(2),
    "`auto`, all structures": ours(1),
    "the same, started for each family": ours_started_anew,
    "MUSTANG 3.2": mustang,
    "the references": references,
}


def in_the_window():
    heading("One step on the nine trypsins, painted", "structures", *STEPS)
    plain = DATA / "structures/families/trypsins/trypsins.afa"
    with tempfile.TemporaryDirectory() as folder:
        alignment = read_with_structures(plain, structure_files([plain.parent])).alignment
        write_project(Document(alignment, ""), project := Path(folder, "all.msaview"))
        for title, path in (("none", plain), ("all, in 3D", project)):
            costs = json.loads(
                on_a_screen([sys.executable, "-m", "tests.benchmarks.steps", path], folder)
            )
            row(title, *(f"{costs[step]:.1f} ms" for step in STEPS))


def main(only):
    if wanted(only, "steps", ["steps", "families"]):
        in_the_window()
    if wanted(only, "families", ["steps", "families"]):
        on_the_families()


def on_the_families():
    every = sorted((FOLDER / "in").iterdir())
    cases, found = every[1::2], {}
    heading(f"{len(cases)} HOMSTRAD families", "tool", "Q", "TC", "lDDT", "seconds", "families")
    for title, run in TOOLS.items():
        with tempfile.TemporaryDirectory() as folder:
            seconds = run(cases, Path(folder))
            found[title] = np.array([scores(each, Path(folder, each.name)) for each in cases])
        means = (f"{each:.3f}" for each in np.nanmean(found[title], axis=0))
        row(
            title,
            *means,
            f"{seconds:.1f}".replace("nan", ""),
            np.isfinite(found[title][:, 0]).sum(),
        )
    mine = found["`auto`, all structures"]
    heading("The lead of `auto` with all structures", "over", "in Q", "in lDDT")
    for title in ("`auto`, no structures", "MUSTANG 3.2"):
        row(title, *map(with_error, (mine - found[title]).T[[0, 2]]))
    with (FOLDER / "peer-scores.tsv").open() as stream:
        stored = {
            (each["family"], each["peer"]): float(each["Q"])
            for each in csv.DictReader(stream, delimiter="\t")
        }
    for peer in ("mustang", "usalign", "foldmason"):
        theirs = [stored.get((each.name, peer), np.nan) for each in cases]
        row(f"{peer}, stored", with_error(mine[:, 0] - theirs), "")
