"""`auto`'s Q less each peer's, family by family, from what the part `accuracy` left behind.

For peers that were not run, the scores that come with the data stand in.
"""

import csv
import json
from collections import defaultdict

import numpy as np

from msaview.formats.reading import read_file
from tests.benchmarks.accuracy import FOR_SPEED_ONLY, TABLES
from tests.benchmarks.common import OUTPUT, by_size, heading, row
from tests.benchmarks.peers import PEERS
from tests.paths import DATA

GIVEN_AS = {"muscle5": "muscle5", "probcons1": "probcons", "linsi": "linsi", "famsa": "famsa"}


def measured(table, tool):
    path = OUTPUT / f"{table}.{tool}.json"
    cases = json.loads(path.read_text())["cases"] if path.exists() else {}
    return {name: q for name, (q, _) in cases.items()}


def given():
    scores = defaultdict(dict)
    with (DATA / "peer-scores.tsv").open() as stream:
        for each in csv.DictReader(stream, delimiter="\t"):
            scores[each["set"], each["peer"]][each["case"]] = float(each["q"])
    return scores


def apart_from_training():
    """The BAliBASE families that share no sequence with those that were tuned on."""

    def sequences(path):
        return {each.replace("-", "").upper() for each in read_file(path).alignment.sequences}

    seen = set().union(*map(sequences, by_size("balibase-training")))
    return [path.name for path in by_size("balibase") if not seen & sequences(path)]


def main(only):
    others = given()
    heading("Q of `auto` less the peer's", "set", "families", "peer", "its Q", "difference")
    parts = [(table, table, None) for table in TABLES if table != FOR_SPEED_ONLY]
    parts.insert(1, ("balibase, apart from training", "balibase", apart_from_training()))
    for title, table, names in parts:
        ours = measured(table, "auto")
        for tool, name in GIVEN_AS.items():
            theirs = measured(table, tool) or others[table, name]
            if ours and theirs:
                pairs = np.array([(ours[each], theirs[each]) for each in names or ours])
                leads = pairs[:, 0] - pairs[:, 1]
                lead = f"{leads.mean():+.3f} ± {leads.std(ddof=1) / len(leads) ** 0.5:.3f}"
                row(title, len(leads), PEERS[tool].title, f"{pairs[:, 1].mean():.3f}", lead)
