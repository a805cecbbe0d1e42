"""A sampler's trace, its estimates, and whether its chains agree."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QHeaderView, QPushButton, QTreeWidget, QTreeWidgetItem, QWidget

from msaview.editing.document.events import Subscriptions
from msaview.editing.jobs.document_jobs import DocumentJobs
from msaview.editing.jobs.job import Job
from msaview.gui.style import theme
from msaview.gui.widgets.controls import ElidedLabel
from msaview.gui.widgets.layouts import holding, in_a_row
from msaview.gui.widgets.painting import LEFT, RIGHT, draw_placeholder
from msaview.gui.widgets.panel import Panel
from msaview.gui.widgets.text import plain_tip
from msaview.model.sampling import Trace, burn_in

_NOTHING = "Run Align › Align with › Bayesian sampler to see its chains here."
_R_HAT_TIP = "Near 1 where the two chains, and their first and second halves, are alike"


class SamplerPanel(Panel):
    """Follows a running sampler, or else shows that of the version in view, or the latest."""

    def __init__(self, jobs: DocumentJobs) -> None:
        super().__init__()
        self._jobs, self._subscriptions = jobs, Subscriptions()
        self._job: Job | None = None
        self.plot, self.table, self.verdict = _Plot(), QTreeWidget(), ElidedLabel(role="muted")
        self.table.setHeaderLabels(["Estimate", "Median (95% interval)", "R-hat"])
        self.table.headerItem().setToolTip(2, _R_HAT_TIP)
        self.table.setRootIsDecorated(False)
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.table.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.setFixedWidth(470)
        self.table.currentItemChanged.connect(self._choose)
        self.stop = QPushButton("Stop and Keep the Result")
        self.stop.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.stop.clicked.connect(lambda: self._job and jobs.pool.sum_up(self._job))
        bar = in_a_row(self.verdict, self.stop, spacing=8)
        bar.setStretch(0, 1)
        self.controls = holding(bar)
        layout = in_a_row(self.table, self.plot)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        jobs.changed.connect(self._follow_jobs)
        jobs.document.versions.changed.connect(self._refresh)
        self._refresh()

    def _follow_jobs(self) -> None:
        self._subscriptions.clear()
        self._subscriptions.add(self._refresh, *(job.changed for job in self._jobs.running))
        self._refresh()

    def _refresh(self) -> None:
        job, document = next((j for j in self._jobs.running if j.trace), None), self._jobs.document
        versions = (document.current.origin or document.current, *list(document.versions)[::-1])
        sampled = (
            (f"“{each.label}”: ", each.provenance.samples.trace)
            for each in versions
            if each.provenance and each.provenance.samples
        )
        title, trace = ("", job.trace) if job else next(sampled, ("", None))
        if job and job is not self._job:
            self.wanted.emit()
        self._job = job
        self.stop.setVisible(job is not None)
        self.table.setVisible(trace is not None)
        if trace is not self.plot.trace:
            self.plot.trace = trace
            self.verdict.setText(title + trace.verdict if trace else "")
            self.verdict.setToolTip(plain_tip(self.verdict.text()))
            self._fill(trace)
            self.plot.update()

    def _fill(self, trace: Trace | None) -> None:
        if trace is None or len(trace.names) != self.table.topLevelItemCount():
            self.table.clear()
        for at, name in enumerate(trace.names if trace else ()):
            assert trace
            item = self.table.topLevelItem(at) or QTreeWidgetItem(self.table)
            r_hat = f"{trace.r_hats[at]:.2f}" if trace.r_hats[at] < 100 else ""
            for column, text in enumerate((name, trace.estimate(at), r_hat)):
                item.setText(column, text)
        if trace and self.table.currentItem() is None and (first := self.table.topLevelItem(0)):
            self.table.setCurrentItem(first)

    def _choose(self) -> None:
        self.plot.quantity = max(0, self.table.currentIndex().row())
        self.plot.update()


class _Plot(QWidget):
    """One quantity of both chains. The scale is that of the sweeps that count."""

    def __init__(self) -> None:
        super().__init__()
        self.trace: Trace | None = None
        self.quantity = 0

    def paintEvent(self, event: QPaintEvent) -> None:
        look, trace = theme.current(), self.trace
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(look.base))
            if trace is None:
                draw_placeholder(painter, self.rect(), _NOTHING)
                return
            quantity = min(self.quantity, len(trace.names) - 1)
            values, kept = trace.values[:, :, quantity], trace.kept[:, :, quantity]
            margin, count = 0.15 * np.ptp(kept) + 1e-9, values.shape[1]
            low, high = kept.min() - margin, kept.max() + margin
            area = QRectF(self.rect()).adjusted(64, 8, -12, -20)
            xs = area.left() + area.width() * np.arange(count) / max(1, count - 1)
            early = QRectF(area.topLeft(), QPointF(xs[burn_in(count)], area.bottom()))
            painter.fillRect(early, QColor(look.window))
            painter.setPen(QColor(look.border))
            painter.drawRect(area)
            painter.setFont(theme.sized_font(11))
            painter.setPen(QColor(look.muted))
            below = QRectF(area.left(), area.bottom(), area.width(), 20)
            painter.drawText(below, LEFT, "Burn-in, left out")
            sweeps = 1 + trace.step * (count - 1)
            painter.drawText(
                below, RIGHT, f"{trace.names[quantity]} of two chains, to sweep {sweeps:,}"
            )
            for value in (kept.min(), kept.max()):
                y = area.bottom() - area.height() * (value - low) / (high - low)
                text = f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
                painter.drawText(QRectF(0, y - 8, area.left() - 6, 16), RIGHT, text)
            painter.setClipRect(area)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for chain, colour in zip(values, (look.accent, look.second_accent), strict=False):
                ys = area.bottom() - area.height() * ((chain - low) / (high - low)).clip(-1, 2)
                painter.setPen(QPen(theme.translucent(colour, 0.85), 1))
                painter.drawPolyline(QPolygonF(list(map(QPointF, xs.tolist(), ys.tolist()))))
