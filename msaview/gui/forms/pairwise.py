"""Two rows aligned by themselves: each of their best alignments, the DP table, and a dot plot."""

import math
from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QDialog, QPlainTextEdit, QTabWidget, QWidget

from msaview.editing.jobs.job import Job
from msaview.editing.jobs.pool import WorkerPool
from msaview.gui.forms.pair_plots import Dots, HeatMap
from msaview.gui.style import theme
from msaview.gui.widgets.controls import IconButton, NumberBox, label
from msaview.gui.widgets.layouts import holding, in_a_row, resize_within_screen, stacked
from msaview.gui.widgets.text import score_text
from msaview.methods.parts.pair_report import DotPlot, PairReport, dot_plot, report_pair
from msaview.methods.parts.pairwise import Mode
from msaview.model.alignment import Alignment
from msaview.model.residues import ResidueMap
from msaview.model.wording import counted
from msaview.scoring.scheme import Scheme

_MODES = {
    "Global (Needleman-Wunsch)": Mode.GLOBAL,
    "Semi-global (free end gaps)": Mode.SEMI_GLOBAL,
    "Local (Smith-Waterman)": Mode.LOCAL,
}
_LINE_WIDTH = 80


class PairwiseDialog(QDialog):
    """Aligns two rows, and shows how: the result, the DP table and the dot plot."""

    def __init__(self, parent: QWidget, pool: WorkerPool, scheme: Scheme, pair: Alignment) -> None:
        super().__init__(parent)
        self._pool, self._pair, self._scheme = (
            pool,
            pair,
            scheme,
        )
        self._job: Job | None = None
        self.report: PairReport | None = None
        self.setWindowTitle("Pairwise alignment")
        self.mode = QComboBox()
        self.mode.addItems(list(_MODES))
        self.gap_open, self.gap_extend = (
            NumberBox(0, 1000),
            NumberBox(0, 1000, "Equal costs make gaps linear"),
        )
        self.gap_open.setValue(self._scheme.gap_open)
        self.gap_extend.setValue(self._scheme.gap_extend)
        for signal in (
            self.mode.currentIndexChanged,
            self.gap_open.valueChanged,
            self.gap_extend.valueChanged,
        ):
            signal.connect(self._start)
        self.verdict, self.text = label(role="heading"), QPlainTextEdit(readOnly=True)
        self.text.setFont(theme.residue_font(12))
        self.text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.setFixedHeight(130)
        self.map, self.dots, self.path_number = HeatMap(pair), Dots(pair), 0
        self.paths, self.dots_caption = label(role="muted"), label("Searching…", "small", True)
        self.previous = IconButton("chevron-left", "The previous best path", lambda: self._step(-1))
        self.next = IconButton("chevron-right", "The next best path", lambda: self._step(1))
        controls = in_a_row(
            self.mode,
            label("Gap open"),
            self.gap_open,
            label("extend"),
            self.gap_extend,
            label(self._scheme.substitution.name, "muted"),
            None,
            spacing=8,
        )
        hint = label(
            "The best score up to each pair of residues. The path shown is red, and the other best "
            "paths are grey. Zoom with the wheel to see the numbers.",
            "small",
            True,
        )
        self.pictures = QTabWidget(documentMode=True)
        self.pictures.tabBar().setDrawBase(False)
        self.pictures.addTab(holding(stacked(self.map, hint, spacing=6)), "DP table  ")
        self.pictures.addTab(
            holding(stacked(self.dots, self.dots_caption, spacing=6)), "Dot plot  "
        )
        verdict = in_a_row(self.verdict, None, self.paths, self.previous, self.next, spacing=4)
        self.setLayout(stacked(controls, verdict, self.text, self.pictures, margin=12, spacing=8))
        resize_within_screen(self, 900, 720)
        self._start()
        search = self._search = Job("dot plot", dot_plot, pair)
        search.hand_over(self._show_dots, self.dots_caption.setText)
        self._pool.submit(search)

    def done(self, result: int) -> None:
        self._cancel()
        self._pool.cancel(self._search)
        super().done(result)

    def _cancel(self) -> None:
        if self._job:
            self._pool.cancel(self._job)

    def _start(self) -> None:
        self._cancel()
        scheme = replace(
            self._scheme, gap_open=self.gap_open.value(), gap_extend=self.gap_extend.value()
        )
        job = self._job = Job(
            "pairwise", report_pair, self._pair, scheme, _MODES[self.mode.currentText()]
        )
        self.report = None
        job.changed.connect(lambda: self.verdict.setText(f"{job.status}… {job.share:.0%}"))
        job.hand_over(self._show, self.verdict.setText)
        self._pool.submit(job)

    def _show_dots(self, plot: DotPlot) -> None:
        self.dots.show_plot(plot)
        found = counted(len(plot.forward), "gapless segment")
        if not self._pair.alphabet.is_protein:
            found += f" on the same strand (blue) and {len(plot.reverse):,} on the opposite (red)"
        self.dots_caption.setText(
            f"{found}, grown from shared words of {plot.word_length} as in BLAST. "
            "A diagonal in two parts shows another origin, and parallel lines show repeats."
        )

    def _show(self, report: PairReport) -> None:
        self.report, self.path_number = report, 0
        self.map.show_report(report)
        self._step(0)

    def _step(self, by: int) -> None:
        if (report := self.report) is None:
            return
        self.path_number = (self.path_number + by) % len(report.paths)
        path = report.paths[self.path_number]
        length, gaps = len(path.lines[0]), path.lines[1].count(" ")
        self.paths.setText(_place_among_paths(self.path_number, report))
        for button in (self.previous, self.next):
            button.setEnabled(len(report.paths) > 1)
        self.verdict.setText(
            f"Score {score_text(report.score)}    Identity {path.identities:,} of {length:,} "
            f"({path.identities / max(1, length):.1%})    Gaps {gaps:,}"
        )
        names = [name[:20] for name in self._pair.labels]
        margin, blocks = max(map(len, names)), []
        residues, steps = ResidueMap(self._pair), path.steps[:length:_LINE_WIDTH]
        texts = [residues.number_texts(row, steps[:, row]) for row in range(2)]
        digits = max([6, *map(len, texts[0] + texts[1])])
        for at in range(0, length, _LINE_WIDTH):
            i, j = (texts[row][at // _LINE_WIDTH] for row in range(2))
            starts = [
                f"{names[0]:{margin}} {i:>{digits}} ",
                " " * (margin + digits + 2),
                f"{names[1]:{margin}} {j:>{digits}} ",
            ]
            blocks.append(
                "\n".join(
                    start + line[at : at + _LINE_WIDTH]
                    for start, line in zip(starts, path.lines, strict=True)
                )
            )
        before, text = self.text.toPlainText(), "\n\n".join(blocks)
        self.text.setPlainText(text)
        if by:  # to the first block that differs
            same = [a == b for a, b in zip(before.split("\n\n"), blocks, strict=False)]
            self.text.verticalScrollBar().setValue(4 * [*same, False].index(False))
        self.map.show_path(path)


def _place_among_paths(number: int, report: PairReport) -> str:
    count, shown = report.path_count, len(report.paths)
    if count is None:
        return "Too long to count the best paths"
    if count <= 1:
        return "The only best path" * int(count)
    if count == shown:
        return f"Best path {number + 1} of {shown}"
    total = f"{count:,.0f}" if count < 1e12 else f"over 10^{math.floor(math.log10(count))}"
    return f"Best path {number + 1} of {shown}, a sample of {total}"
