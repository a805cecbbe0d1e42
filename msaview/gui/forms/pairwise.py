"""Two rows aligned by themselves, with the DP table as a heat map and the way back through it."""

from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QComboBox, QDialog, QPlainTextEdit, QWidget

from msaview.editing.jobs import Job, State
from msaview.gui import theme
from msaview.gui.panels.scoring import NumberBox
from msaview.gui.session import Session
from msaview.gui.widgets import CENTRE, in_a_row, label, resize_within_screen, score_text, stacked
from msaview.methods.pair_report import PairReport, report_pair
from msaview.methods.parts.pairwise import Mode
from msaview.model.alignment import Alignment

_MODES = {
    "Global (Needleman-Wunsch)": Mode.GLOBAL,
    "Semi-global (free end gaps)": Mode.SEMI_GLOBAL,
    "Local (Smith-Waterman)": Mode.LOCAL,
}
_LINE_WIDTH = 80
_SMALLEST_NUMBERED_CELL = (24, 12)


class PairwiseDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session, pair: Alignment) -> None:
        super().__init__(parent)
        self._pool, self._pair, self._scheme = (
            session.activities.pool,
            pair,
            session.document.scheme,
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
        self.map = _HeatMap(pair)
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
            "The best score up to each pair of residues, and the traceback. "
            "Zoom with the wheel to see the numbers.",
            "small",
        )
        self.setLayout(
            stacked(controls, self.verdict, self.text, self.map, hint, margin=12, spacing=8)
        )
        resize_within_screen(self, 900, 690)
        self._start()

    def done(self, result: int) -> None:
        self._cancel()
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
        job.ended.connect(
            lambda: (
                self._show(job.outcome)
                if job.state is State.DONE
                else self.verdict.setText(job.error)
            )
        )
        self._pool.submit(job)

    def _show(self, report: PairReport) -> None:
        self.report, length = report, len(report.lines[0])
        gaps = report.lines[1].count(" ")
        self.verdict.setText(
            f"Score {score_text(report.score)}    Identity {report.identities:,} of {length:,} "
            f"({report.identities / max(1, length):.1%})    Gaps {gaps:,}"
        )
        names = [row.name[:20] for row in self._pair.rows]
        margin, blocks = max(map(len, names)), []
        for at in range(0, length, _LINE_WIDTH):
            i, j = report.steps[at] + 1
            starts = [
                f"{names[0]:{margin}} {i:6} ",
                " " * (margin + 8),
                f"{names[1]:{margin}} {j:6} ",
            ]
            blocks.append(
                "\n".join(
                    start + line[at : at + _LINE_WIDTH]
                    for start, line in zip(starts, report.lines, strict=True)
                )
            )
        self.text.setPlainText("\n\n".join(blocks))
        self.map.show_report(report)


class _Ticks(pg.AxisItem):
    """Residues when there is room for each, and positions otherwise."""

    def __init__(self, orientation: str, residues: str) -> None:
        super().__init__(orientation)
        self._residues = residues

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        low, high = sorted((low, high))
        if (high - low) * 13 > size:
            return [level for level in super().tickValues(low, high, size) if level[0] > 1][:2]
        return [(1, list(range(max(1, int(low)), min(len(self._residues), int(high)) + 1)))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [
            self._residues[int(each) - 1] if spacing == 1 else f"{each:,.0f}" for each in values
        ]


class _Numbers(pg.GraphicsObject):
    def __init__(self, table: np.ndarray) -> None:
        super().__init__()
        self._table = table

    def boundingRect(self) -> QRectF:
        return QRectF(-0.5, -0.5, self._table.shape[1], self._table.shape[0])

    def paint(self, painter: QPainter, *_: object) -> None:
        onto_screen = painter.transform()
        cell = onto_screen.mapRect(QRectF(0, 0, 1, 1))
        if cell.width() < _SMALLEST_NUMBERED_CELL[0] or cell.height() < _SMALLEST_NUMBERED_CELL[1]:
            return
        view = self.viewRect().intersected(self.boundingRect())
        painter.resetTransform()
        painter.setPen(QColor(theme.current().text))
        painter.setFont(theme.sized_font(min(14, cell.width() / 2.7, cell.height() - 2)))
        for i in range(max(0, round(view.top())), min(len(self._table), round(view.bottom()) + 1)):
            for j in range(
                max(0, round(view.left())), min(self._table.shape[1], round(view.right()) + 1)
            ):
                painter.drawText(
                    onto_screen.mapRect(QRectF(j - 0.5, i - 0.5, 1, 1)),
                    CENTRE,
                    score_text(float(self._table[i, j])),
                )


class _HeatMap(pg.PlotWidget):
    def __init__(self, pair: Alignment) -> None:
        down, across = (row.replace("-", "") for row in pair.sequences)
        look = theme.current()
        super().__init__(
            background=QColor(look.base),
            axisItems={"left": _Ticks("left", down), "top": _Ticks("top", across)},
        )
        self.hideAxis("bottom")
        self.invertY()
        self.setMenuEnabled(False)
        self.hideButtons()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setLimits(xMin=-0.5, xMax=len(across) + 0.5, yMin=-0.5, yMax=len(down) + 0.5)
        for side in ("left", "top"):
            self.getAxis(side).setTextPen(look.text)
            self.getAxis(side).setPen(look.faint)

    def show_report(self, report: PairReport) -> None:
        look, table = theme.current(), report.table
        self.clear()
        low, high = min(float(table.min()), -1.0), max(float(table.max()), 1.0)
        image = pg.ImageItem(
            np.where(table < 0, table / -low, table / high), axisOrder="row-major", levels=(-1, 1)
        )
        shades = [
            theme.translucent(look.second_accent, 0.45),
            theme.translucent(look.base, 0.45),
            theme.translucent(look.accent, 0.6),
        ]
        image.setLookupTable(pg.ColorMap([0, 0.5, 1], shades).getLookupTable(alpha=True))
        rows, columns = (
            int(each[1] - each[0]) for each in (report.sampled_rows, report.sampled_columns)
        )
        image.setRect(QRectF(-0.5, -0.5, columns * table.shape[1], rows * table.shape[0]))
        self.addItem(image)
        self.plot(
            report.steps[:, 1],
            report.steps[:, 0],
            pen=pg.mkPen(theme.translucent(look.bad, 0.55), width=3),
            antialias=len(report.steps) < 2000,
        )
        if rows == columns == 1:
            self.addItem(_Numbers(table))
        self.autoRange(padding=0)
