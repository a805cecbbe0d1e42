"""Choosing what a figure shows and on what pages, with a preview."""

from collections.abc import Callable
from typing import Any

import numpy as np
from PySide6.QtCore import QRectF, Qt, QTimer, SignalInstance
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QFormLayout, QSpinBox, QWidget

from msaview.gui.figures import output
from msaview.gui.figures.alignment import MOST_CELLS, AlignmentFigure, Contents
from msaview.gui.figures.cells import Bars
from msaview.gui.figures.pages import PAPERS, PIXELS_PER_CM, Figure, Maker, Page
from msaview.gui.forms.asking import Form
from msaview.gui.lanes.lane_list import annotation_lanes
from msaview.gui.state.cell_colours import CellColours
from msaview.gui.style import theme
from msaview.gui.tracks.tracks import Tracks
from msaview.gui.widgets.controls import IconButton, label
from msaview.gui.widgets.layouts import holding, in_a_row, resize_within_screen, stacked
from msaview.gui.widgets.painting import draw_placeholder
from msaview.model.errors import MsaviewError
from msaview.model.wording import as_sentence

_SMALLEST_LEGIBLE_POINTS = 5
_MOST_PREVIEWED_AREA = 8e6  # about 40,000 cells


def _most_previewed(figure: Figure) -> int:
    """Of its panels."""
    return int(_MOST_PREVIEWED_AREA // (figure.width * figure.panel_height))


class Preview(QWidget):
    """One page, as large as there is room for."""

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(380, 300)
        self._figure: Figure | None = None
        self._page, self._cause = 0, ""
        self._image: QImage | None = None

    def show_page(self, figure: Figure | None, page: int, cause: str = "") -> None:
        self._figure, self._page, self._cause, self._image = figure, page, cause, None
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._image = None

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.current().border))
            if (figure := self._figure) is None:
                draw_placeholder(painter, self.rect(), self._cause)
                return
            room = QRectF(self.rect()).adjusted(8, 8, -8, -8)
            sheet = QRectF(
                room.topLeft(),
                figure.page_size.scaled(room.size(), Qt.AspectRatioMode.KeepAspectRatio),
            )
            sheet.moveCenter(room.center())
            if not (most := _most_previewed(figure)):
                draw_placeholder(painter, self.rect(), "This page is too full to preview.")
                return
            if self._image is None:
                size = (sheet.size() * self.devicePixelRatioF()).toSize()
                scale = 2 * size.width() / figure.page_size.width()
                image = output.picture(figure, figure.pages[self._page][:most], scale or 1e-3)
                self._image = image.scaled(size, mode=Qt.TransformationMode.SmoothTransformation)
            painter.drawImage(sheet, self._image)


class FigureForm(Form):
    """`make` is asked again whenever one of the `choices` changes."""

    def __init__(
        self,
        parent: QWidget,
        sentence: str,
        make: Callable[[], Maker],
        *choices: QCheckBox | QSpinBox,
    ) -> None:
        self._make, self._page = make, 0
        self.figure: Figure | None = None
        self.paper, self.preview, self.state = QComboBox(), Preview(), label(role="muted")
        for name in PAPERS:
            self.paper.addItem(name, (name, False))
            self.paper.addItem(f"{name}, landscape", (name, True))
        self.paper.addItem("As large as the figure", ("", False))
        self.points = QDoubleSpinBox(
            minimum=3, maximum=24, value=Page.font_points, decimals=1, suffix=" pt", singleStep=0.5
        )
        self.single = QCheckBox("Shrink to one page")
        self.back = IconButton("chevron-left", "Previous page", lambda: self._turn(-1))
        self.forth = IconButton("chevron-right", "Next page", lambda: self._turn(1))
        options = QFormLayout()
        options.setContentsMargins(0, 0, 0, 0)
        options.addRow("Page", self.paper)
        options.addRow("Font", self.points)
        for widget in (self.single, *choices):
            options.addRow(widget)
        pager = in_a_row(None, self.back, self.state, self.forth, None, spacing=8)
        sheets = stacked(self.preview, pager, spacing=4)
        sheets.setStretch(0, 1)
        body = in_a_row(holding(options), sheets, spacing=16)
        body.setStretch(1, 1)
        super().__init__(parent, "Export figure", sentence, "Export…", body)
        self._timer = QTimer(self, singleShot=True, interval=120)
        self._timer.timeout.connect(self.refresh)
        self.paper.currentIndexChanged.connect(self._refresh_soon)
        for each in (self.points, self.single, *choices):
            (each.toggled if isinstance(each, QCheckBox) else each.valueChanged).connect(
                self._refresh_soon
            )
        self._boxes = [each for each in (self.single, *choices) if isinstance(each, QCheckBox)]
        resize_within_screen(self, 1000, 720)
        self.refresh()

    def remember_in(self, changed: dict[str, Any]) -> None:
        """What the user changed in an earlier form is changed here too."""
        fields: list[tuple[str, Callable[[Any], None], SignalInstance]] = [
            ("paper", self.paper.setCurrentIndex, self.paper.currentIndexChanged),
            ("points", self.points.setValue, self.points.valueChanged),
            *((box.text(), box.setChecked, box.toggled) for box in self._boxes if box.isEnabled()),
        ]
        for name, put, signal in fields:
            if name in changed:
                put(changed[name])
            signal.connect(lambda value, name=name: changed.update({name: value}))

    def _refresh_soon(self) -> None:
        self._timer.start()

    def refresh(self) -> None:
        self._timer.stop()
        paper, is_landscape = self.paper.currentData()
        self.single.setEnabled(bool(paper))
        try:
            self.figure = Page(
                paper, is_landscape, self.points.value(), self.single.isChecked()
            ).filled(self._make())
        except MsaviewError as error:
            self.figure = None
            self.preview.show_page(None, 0, as_sentence(error))
            self.state.clear()
        self.ok.setEnabled(self.figure is not None)
        self._turn(0)

    def accept(self) -> None:
        self.refresh()
        if self.figure:
            super().accept()

    def _turn(self, step: int) -> None:
        count = len(self.figure.pages) if self.figure else 0
        self._page = max(0, min(count - 1, self._page + step))
        self.back.setEnabled(self._page > 0)
        self.forth.setEnabled(self._page < count - 1)
        if self.figure:
            width, height = (self.figure.page_size / PIXELS_PER_CM).toTuple()
            points = self.figure.font_points
            is_cut = 0 < _most_previewed(self.figure) < len(self.figure.pages[self._page])
            self.state.setText(
                f"{'Only the top of page' if is_cut else 'Page'} {self._page + 1:,} of {count:,}, "
                + f"{width:.1f} × {height:.1f} cm, {points:.1f} pt"
                + ", too small for print: show fewer columns" * (points < _SMALLEST_LEGIBLE_POINTS)
            )
            self.preview.show_page(self.figure, self._page)


class AlignmentChoices:
    """What can be part of a figure of the alignment. All starts as it is on screen."""

    def __init__(self, colours: CellColours, tracks: Tracks) -> None:
        self._colours, self._tracks = colours, tracks
        document, looks = tracks.document, colours.looks
        has_block = bool(document.selection) and not document.selection.is_one_cell
        has_notes = bool(annotation_lanes(document, looks) or looks.feature_kinds.features)
        self.boxes = {
            "selection": _box("Only the selection", has_block, has_block),
            "annotations": _box("Annotations", has_notes, has_notes),
            "reference": _box(
                "The reference's coordinates",
                looks.reference_row is not None,
                looks.numbering_row is not None,
            ),
            "tree": _box("The tree", document.trees.shown is not None, False),
            "consensus": _box("The consensus", True, True),
            "tracks": _box(
                "The tracks that are shown", True, not tracks.viewport.columns.is_scattered
            ),
        }
        self.wrap = QSpinBox(
            minimum=0, maximum=2000, singleStep=10, suffix=" columns in each block"
        )
        self.wrap.setSpecialValueText("As many columns as fit")

    def maker(self) -> Maker:
        tracks, ticked = self._tracks, {name for name, box in self.boxes.items() if box.isChecked()}
        document, axis, selection = (
            tracks.document,
            tracks.viewport.columns,
            tracks.document.selection,
        )
        rows, columns = document.order.rows, axis.in_slots(np.arange(axis.slots))
        if "selection" in ticked:
            first, stop = selection.columns(document.current.width)
            rows, columns = (
                rows[selection.has_rows(rows)],
                columns[(columns >= first) & (columns < stop)],
            )
        bars = [
            Bars(track.title, values, track.limits(document), track.colour)
            for track in tracks.stack.tracks
            * ("tracks" in ticked and 0 < len(rows) * len(columns) <= MOST_CELLS)
            if (values := track.values_of_cells(tracks.sources, columns, axis.unit)) is not None
        ]
        contents = Contents(
            rows,
            columns,
            self.wrap.value(),
            bars,
            has_consensus="consensus" in ticked,
            has_logo="tracks" in ticked and tracks.stack.logo_height > 0,
            has_annotations="annotations" in ticked,
            has_tree="tree" in ticked,
            is_numbered_by_reference="reference" in ticked,
        )
        return AlignmentFigure(document, self._colours.looks, self._colours.colouring, contents)


def _box(text: str, is_possible: bool, is_ticked: bool) -> QCheckBox:
    box = QCheckBox(text)
    box.setEnabled(is_possible)
    box.setChecked(is_ticked)
    return box
