"""The names beside the grid."""

import math

import numpy as np
from PySide6.QtCore import QEvent, QRectF, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QFontMetrics, QHelpEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QToolTip

from msaview.editing.analyses.problems import ProblemAnalysis
from msaview.editing.edits import row_edits, selecting
from msaview.gui.grid.strip import Strip
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.state.looks import Looks
from msaview.gui.state.path_colours import path_colours
from msaview.gui.state.settings import Settings
from msaview.gui.style import theme
from msaview.gui.style.signs import sign_of
from msaview.gui.widgets.painting import LEFT
from msaview.gui.widgets.text import plain_tip
from msaview.model.alignment import Row
from msaview.model.labels import unused_words
from msaview.model.problem import Problem

DESCRIPTIONS_SETTING = "view/descriptions"
_MARGIN, _SIGN = 8, 14
_FONT_PIXELS = 12
_SMALLEST_LINE = 7
_WIDEST_VALUE = 130
_DECIDING_DISTANCE = 5


class Names(Strip):
    """Draws each row's name, with a sign if it has a problem, and selects and moves rows.

    A drag that starts on a selected name moves the selected rows; any other selects.
    """

    menu = "rows"

    def __init__(
        self,
        viewport: DocumentViewport,
        settings: Settings,
        looks: Looks,
        problems: ProblemAnalysis | None = None,
    ) -> None:
        document = viewport.document
        super().__init__(viewport, document.order.changed, document.versions.changed, looks.changed)
        self.follow_marked_rows()
        self._settings, self._looks, self._problems = settings, looks, problems
        if problems:
            self.subscriptions.add(self.update, problems.changed)
        self._dragging = False
        self._grabbed_at: float | None = None
        self._drop_line: int | None = None

    @property
    def shows_descriptions(self) -> bool:
        return self._settings.get(DESCRIPTIONS_SETTING, False)

    def natural_width(self) -> int:
        metrics, version = QFontMetrics(theme.sized_font(_FONT_PIXELS)), self.document.current
        widest = max(
            metrics.horizontalAdvance(f"{version.labels[row]}  {self._description(row)}")
            for row in range(min(500, len(version.rows)))
        )
        width = min(max(widest + 2 * _MARGIN + _SIGN, 128), 420 if self.shows_descriptions else 230)
        return width + self.values_width()

    def values_width(self) -> int:
        """Of the column of metadata."""
        shown = self._looks.categories(self._looks.overlays.value.shown_column)
        if shown is None:
            return 0
        metrics = QFontMetrics(theme.sized_font(_FONT_PIXELS))
        widest = max(map(metrics.horizontalAdvance, shown.distinct[:200]), default=0)
        return min(widest, _WIDEST_VALUE) + _MARGIN

    def paint(self, painter: QPainter) -> None:
        look, document, axis = theme.current(), self.document, self.viewport.lines
        for rows, colour in (
            (document.hover.rows, look.hover),
            (document.picked_rows, look.selected),
        ):
            for top, height in self.line_spans(rows):
                painter.fillRect(QRectF(0, top, self.width(), height), QColor(colour))
        self._draw_categories(painter)
        if self._drop_line is not None:
            top = max(0.0, axis.position(self._drop_line) - 1.5)
            painter.fillRect(QRectF(0, top, self.width(), 3), QColor(look.accent))
        if axis.size < _SMALLEST_LINE:
            return
        painter.setFont(theme.sized_font(min(_FONT_PIXELS * max(1, axis.zoom**0.5), axis.size - 1)))
        order, reference = document.order, self._looks.reference_row
        structures = document.annotations.value.structures
        routed = path_colours(document) if len(document.selection.rows) > 1 else {}
        shown = self._looks.categories(self._looks.overlays.value.shown_column)
        room = min(self.values_width(), self.width() // 2)
        for line in axis.visible:
            row, top = int(order.rows[line]), axis.position(line)
            mark = (
                f" +{len(order.folds[row]) - 1}"
                if row in order.folds
                else " ★" * (row == reference)
            )
            mark += " ◆" * (len(structures) < len(order.ids) and int(order.ids[row]) in structures)
            area = QRectF(_MARGIN, top, self.width() - 2 * _MARGIN - room, axis.size)
            self._draw_name(painter, row, mark, area)
            if shown:
                value = painter.fontMetrics().elidedText(
                    shown.values[row], Qt.TextElideMode.ElideRight, room - _MARGIN + 1
                )
                painter.setPen(QColor(look.muted))
                painter.drawText(QRectF(self.width() - room - 2, top, room, axis.size), LEFT, value)
            if row in routed:
                painter.fillRect(QRectF(0, top, 4, axis.size), QColor(routed[row]))
            below = order.ranks[row] + 1
            if below < len(order.ids) and order.hidden[order.every_row[below]]:
                painter.fillRect(
                    QRectF(0, top + axis.size - 1, self.width(), 2), QColor(look.second_accent)
                )

    def _draw_categories(self, painter: QPainter) -> None:
        """Each row's colour, and a rule between two groups."""
        axis, rows, looks = self.viewport.lines, self.document.order.rows, self._looks
        if coloured := looks.row_colours:
            lines = axis.sampled(1)
            height = axis.size * max(1, math.ceil(1 / axis.cell))
            for line, top in zip(lines.tolist(), axis.positions(lines).tolist(), strict=True):
                if colour := coloured.colour_of(rows[line]):
                    painter.fillRect(
                        QRectF(0, top, self.width(), height), theme.translucent(colour, 0.2)
                    )
                    painter.fillRect(QRectF(self.width() - 6, top, 6, height), QColor(colour))
        if (grouped := looks.categories(looks.overlays.value.group_column)) and axis.size >= 2:
            lines = np.array(axis.visible[: len(rows) - 1 - axis.visible.start], np.intp)
            for line in lines[
                grouped.ranks[rows[lines]] != grouped.ranks[rows[lines + 1]]
            ].tolist():
                rule = QRectF(0, axis.position(line + 1) - 1, self.width(), 1)
                painter.fillRect(rule, QColor(theme.current().muted))

    def _draw_name(self, painter: QPainter, row: int, mark: str, area: QRectF) -> None:
        look, metrics, version = theme.current(), painter.fontMetrics(), self.document.current
        if problems := self._problems_of(version.rows[row]):
            side = min(_SIGN, int(area.height()))
            area.setRight(area.right() + _MARGIN / 2 - side)
            sign = QRectF(area.right(), area.center().y() - side / 2, side, side)
            sign_of(problems[0].kind).paint(painter, sign.toRect())
        room = int(area.width()) - metrics.horizontalAdvance(mark)
        name = version.labels[row] or "(no name)"
        text = metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, room) + mark
        painter.setPen(QColor(look.text))
        painter.drawText(area, LEFT | Qt.TextFlag.TextDontClip, text)
        area.setLeft(area.left() + metrics.horizontalAdvance(text + "  "))
        if area.width() > 20 and (description := self._description(row)):
            painter.setPen(QColor(look.muted))
            text = metrics.elidedText(description, Qt.TextElideMode.ElideRight, int(area.width()))
            painter.drawText(area, LEFT | Qt.TextFlag.TextDontClip, text)

    def _problems_of(self, row: Row) -> list[Problem]:
        return self._problems.by_row.get(row.id, []) if self._problems else []

    def _description(self, row: int) -> str:
        if not self.shows_descriptions:
            return ""
        version = self.document.current
        return unused_words(version.rows[row], version.labels[row])[:300]

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        row = self._row_at(event.pos().y())
        if not self.document.selection.has_rows(np.array([row]))[0]:
            selecting.select_rows(self.document, row, row)
        super().contextMenuEvent(event)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self._is_on_row(event.pos().y()):
            row = self.document.current.rows[self._row_at(event.pos().y())]
            lines = [row.title[:1000], *(f"It {each.message}." for each in self._problems_of(row))]
            known = self.document.annotations.value.metadata.get(row.id, {})
            lines += [f"{name}: {value[:100]}" for name, value in known.items() if value][:30]
            QToolTip.showText(event.globalPos(), plain_tip("\n".join(lines)), self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        selection, row = self.document.selection, self._row_at(event.position().y())
        if event.button() != Qt.MouseButton.LeftButton:
            return
        if not self._is_on_row(event.position().y()):
            selection.clear()
        elif event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            selecting.toggle_row(self.document, row)
        elif (
            selection.stop is None
            and selection.has_rows(np.array([row]))[0]
            and not event.modifiers()
        ):
            self._grabbed_at = event.position().y()
        else:
            extend = selection and event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            selecting.select_rows(self.document, selection.anchor.row if extend else row, row)
            self._dragging = True

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        y = event.position().y()
        if self._grabbed_at is not None and (
            self._drop_line is not None or abs(y - self._grabbed_at) > _DECIDING_DISTANCE
        ):
            lines = self.viewport.lines
            self._drop_line = max(0, min(lines.count, round(lines.at(y))))
            self.viewport.reveal(lines.index_at(y), None)
            self.update()
        elif self._dragging:
            selecting.select_rows(
                self.document, self.document.selection.anchor.row, self._row_at(y)
            )
            self.viewport.reveal_cursor()
        self.document.hover.set(np.array([self._row_at(y)] * self._is_on_row(y), np.intp))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._drop_line is not None:
            row_edits.move_rows_before(self.document, self._drop_line)
        elif self._grabbed_at is not None:
            row = self._row_at(self._grabbed_at)
            selecting.select_rows(self.document, row, row)
        self._dragging, self._grabbed_at, self._drop_line = False, None, None
        self.update()

    def _is_on_row(self, y: float) -> bool:
        return 0 <= self.viewport.lines.at(y) < self.viewport.lines.count

    def _row_at(self, y: float) -> int:
        return int(self.document.order.rows[self.viewport.lines.index_at(y)])
