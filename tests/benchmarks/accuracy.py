"""Q, TC and seconds on one thread, ours beside the peers in the same run."""

import json
import shutil
import tempfile
from pathlib import Path

import numpy as np

from msaview.formats.reading import read_file
from msaview.methods.registry import METHODS
from msaview.scoring.agreement import accuracy
from tests.benchmarks.common import MSAVIEW, OUTPUT, by_size, heading, row, timed, wanted
from tests.benchmarks.peers import PEERS

EVERY = slice(None)
CLASSICAL = "muscle mafft clustalw probcons t-coffee progressive-poa"
OTHERS = "sate poa feng-doolittle star gibbs genetic"
# A table for each entry: the set, which of its cases in order of size, and the tools.
TABLES = {
    "balibase": (
        "balibase",
        EVERY,
        "auto muscle mafft clustalw probcons progressive-poa mafft7 muscle3 clustalw2 poa2",
    ),
    "balibase-subset": (
        "balibase",
        slice(4, 50, 7),
        f"auto {CLASSICAL} muscle5 linsi probcons1 clustalo mafft7 "
        "famsa muscle3 kalign clustalw2 poa2",
    ),
    "sabmark": ("sabmark", EVERY, f"auto {CLASSICAL} {OTHERS} muscle5"),
    "sabmark-subset": ("sabmark", slice(4, None, 5), "t-coffee t_coffee"),
    "bralibase": ("bralibase", EVERY, f"auto {CLASSICAL} {OTHERS} muscle5 kalign"),
    "dna-divergent": ("dna-divergent", EVERY, "auto linsi mafft-auto"),
    "homfam": ("homfam", EVERY, "auto famsa"),
    "homfam-training": ("homfam-training", EVERY, "auto famsa"),
}
FOR_SPEED_ONLY = "balibase-subset"  # too few families to rank the tools by accuracy


def run_tool(tool, cases, folder):
    """Seconds and peak megabytes for all cases, whose alignments land in the folder."""
    if tool in METHODS:
        command = [*MSAVIEW, "align", "--method", tool, "--threads", "1"]
        return timed([*command, *cases, "--out-dir", folder])
    peer = PEERS[tool]
    if peer.batch:
        return timed([*peer.command, folder, *cases])
    usages = []
    for case in cases:
        with tempfile.TemporaryDirectory() as scratch:
            shutil.copyfile(case, Path(scratch, "in.fa"))
            usages.append(
                timed(peer.command, Path(scratch, "out" if peer.prints else "log"), scratch)
            )
            shutil.move(Path(scratch, "out"), folder / case.name)
    return sum(each.seconds for each in usages), max(each.megabytes for each in usages)


def measure(tool, cases):
    with tempfile.TemporaryDirectory() as folder:
        seconds, megabytes = run_tool(tool, cases, Path(folder))
        scores = {
            case.name: accuracy(
                read_file(Path(folder, case.name)).alignment,
                read_file(case.parent.parent / "ref" / case.name).alignment,
                core=True,
            )
            for case in cases
        }
    return {"seconds": seconds, "megabytes": megabytes, "cases": scores}


def title_of(tool):
    return f"`{tool}`" if tool in METHODS else PEERS[tool].title


def main(only):
    OUTPUT.mkdir(parents=True, exist_ok=True)
    for table, (data_set, picked, tools) in TABLES.items():
        tools = [tool for tool in tools.split() if wanted(only, tool, [*METHODS, *PEERS])]
        if not wanted(only, table, TABLES) or not tools:
            continue
        cases = by_size(data_set)[picked]
        columns = ["Q", "TC", "seconds", "MB"][2 * (table == FOR_SPEED_ONLY) :]
        heading(f"{table}: {len(cases)} families", "tool", *columns)
        for tool in tools:
            if tool in PEERS and not PEERS[tool].installed:
                row(title_of(tool), "not installed", *[""] * (len(columns) - 1))
                continue
            result = measure(tool, cases)
            (OUTPUT / f"{table}.{tool}.json").write_text(json.dumps(result))
            q, tc = np.mean(list(result["cases"].values()), axis=0)
            cells = (
                f"{q:.3f}",
                f"{tc:.3f}",
                f"{result['seconds']:.1f}",
                f"{result['megabytes']:.0f}",
            )
            row(title_of(tool), *cells[-len(columns) :])
