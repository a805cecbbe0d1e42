"""Accuracy against time, from the results that the part `accuracy` left behind."""

import json
import os

import numpy as np

from msaview.methods.registry import METHODS
from tests.benchmarks.common import OUTPUT
from tests.benchmarks.peers import PEERS

TABLE = "balibase-subset"
LABELLED_ON_THE_LEFT = ("clustalw",)


def main(only):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    import pyqtgraph as pg

    pg.mkQApp()
    pg.setConfigOptions(background="w", foreground="#333333", antialias=True)
    plot = pg.PlotWidget(labels={"left": "Q", "bottom": "seconds on one thread"})
    plot.setLogMode(x=True)
    plot.showGrid(x=True, y=True, alpha=0.12)
    for axis in ("left", "bottom"):
        plot.getAxis(axis).enableAutoSIPrefix(False)
    plot.getAxis("bottom").setTicks(
        [[(np.log10(at), f"{at:g}") for at in (0.3, 1, 3, 10, 30, 100, 300)]]
    )
    times = []
    for path in sorted(OUTPUT.glob(f"{TABLE}.*.json")):
        tool, result = path.name.split(".")[1], json.loads(path.read_text())
        q, colour = (
            np.mean(list(result["cases"].values()), axis=0)[0],
            "#1a62c9" if tool in METHODS else "#8a5a00",
        )
        plot.plot(
            [result["seconds"]],
            [q],
            symbol="o" if tool in METHODS else "s",
            symbolBrush=colour,
            symbolPen=None,
        )
        x = np.log10(result["seconds"])
        anchor = (int(tool in LABELLED_ON_THE_LEFT), 0.5)
        label = pg.TextItem(
            f"  {tool if tool in METHODS else PEERS[tool].title}  ", colour, anchor=anchor
        )
        label.setPos(x, q)
        plot.addItem(label)
        times.append(x)
    plot.setXRange(min(times), max(times) + 0.4)
    plot.resize(900, 720)
    plot.grab().save(str(OUTPUT / "accuracy.png"))
    print(f"\nThe plot is in {OUTPUT / 'accuracy.png'}")
