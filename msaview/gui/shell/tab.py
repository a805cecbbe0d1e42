"""One tab: three columns (tree, names, grid) whose headers and footers have the same heights."""

from PySide6.QtCore import QPoint, Qt, QTimer, Signal
from PySide6.QtWidgets import QScrollBar, QSplitter, QWidget

from msaview.gui.compare.panes import Panes
from msaview.gui.compare.review_bar import ReviewBar
from msaview.gui.grid import overview, ruler
from msaview.gui.grid.banner import Banner
from msaview.gui.grid.find_bar import FindBar
from msaview.gui.grid.grid import Grid
from msaview.gui.grid.legend import Legend
from msaview.gui.grid.names import Names
from msaview.gui.lanes.view import Lanes, LaneTitles
from msaview.gui.shell.session import Session
from msaview.gui.state.settings import Settings
from msaview.gui.state.viewport import Axis
from msaview.gui.tracks import tracks
from msaview.gui.tracks.track_list import Sources, chosen_tracks
from msaview.gui.tree.header import TreeHeader
from msaview.gui.tree.view import ScaleBar, TreeView
from msaview.gui.widgets.controls import ElidedLabel
from msaview.gui.widgets.layouts import holding, in_a_row, stacked
from msaview.model.wording import counted

TREE_SETTING, TRACKS_SETTING = "view/tree", "view/tracks"
LEGEND_SETTING, SORT_SETTING = "view/legend", "view/sort_on_opening"
_TREE_WIDTH_SETTING = "view/tree_width"
_HEADER = overview.HEIGHT + ruler.HEIGHT
_BAR, _BESIDE_PANE = 12, 60  # a scroll bar; a pane's ribbons and buttons
_FEWEST_LINES, _USUAL_LINE = 10, 18
_FLUSH_MS = 20  # a picture reaches the screen only once the event loop is idle


class Tab(QWidget):
    """Puts the widgets of one document together, and gives each its models."""

    menu_wanted = Signal(str, QPoint)

    def __init__(self, session: Session, settings: Settings) -> None:
        super().__init__()
        self.session, self._settings = session, settings
        viewport, looks, colours = session.viewport, session.looks, session.cell_colours
        self.banner = Banner(session.messages)
        self.grid = Grid(
            viewport, session.keyboard, settings, colours, session.problems, session.matches
        )
        self.names = Names(viewport, settings, looks, session.problems)
        self.tree = TreeView(viewport, looks, session.missing_tree, session.tree_score)
        self.tree_header, self._scale = (
            TreeHeader(self.tree, session.missing_tree),
            ScaleBar(self.tree),
        )
        self.overview, self.ruler = (
            overview.Overview(viewport, colours),
            ruler.Ruler(viewport, looks),
        )
        self.lanes = Lanes(viewport, colours)
        self._beside_lanes = LaneTitles(self.lanes), _space(0), _space(0)
        sources = Sources(session.document, colours, session.confidence, session.bundles)
        self.tracks = tracks.Tracks(viewport, sources, settings)
        self._labels = tracks.TrackLabels(self.tracks)
        self._summary = [ElidedLabel(role="small") for _ in range(3)]
        self.across = self._scroll_bar(session.viewport.columns, Qt.Orientation.Horizontal)
        self.down = self._scroll_bar(session.viewport.lines, Qt.Orientation.Vertical)
        self.find_bar = FindBar(viewport, session.jobs, session.matches, looks, self.grid.setFocus)
        self.review_bar = ReviewBar(session.review)
        self.legend = Legend(viewport, colours)
        self.panes = Panes(self.grid, colours, session.comparison, session.lddts)
        self.title, self._closed = session.document.title, False
        self._asks_for_legend = self._keeps_bars = False
        self._first_tracks = chosen_tracks(settings)
        self.legend.hide()
        self._build()
        is_new = not session.document.view and session.document.trees.shown is None
        session.document.trees.sorts_next = is_new and settings.get(SORT_SETTING, True)
        session.document.selection.changed.connect(self._leave_rows_alone)

        self.setFocusProxy(self.grid)
        self.grid.first_painted.connect(lambda: QTimer.singleShot(_FLUSH_MS, self, self._fill_in))
        for event in (
            session.document.cells_changed,
            session.document.order.changed,
            session.document.versions.changed,
            session.document.history.changed,
            looks.changed,
        ):
            event.connect(self._describe)
        for event in (
            settings.changed,
            session.bundles.changed,
            session.comparison.others_changed,
        ):
            event.connect(self._show_chosen_parts)
        for model in (session.confidence, session.evidence, session.structures, viewport):
            model.changed.connect(self._show_new_tracks)
        for strip in (self.grid, self.names, self.tree, self.ruler, self.lanes, self.tracks):
            strip.menu_wanted.connect(self.menu_wanted)
        self.lanes.rearranged.connect(self._fit_lanes)
        colours.changed.connect(self._show_legend)
        looks.changed.connect(self._fit_names)
        self._names_outline = self.names.shows_descriptions, self.names.values_width()
        self._fit_lanes()
        self._describe()
        self._show_chosen_parts()

    def shut(self) -> None:
        self._closed = True
        self.find_bar.dismiss()
        self.session.close()
        self._settings.changed.disconnect(self._show_chosen_parts)

    def show_whole(self) -> None:
        self.session.viewport.zoom_to_fit()

    def _leave_rows_alone(self) -> None:
        """Once the user is at work, the first tree must not move the rows under the pointer."""
        self.session.document.selection.changed.disconnect(self._leave_rows_alone)
        self.session.document.trees.sorts_next = False

    def _build(self) -> None:
        self.tree_header.setFixedHeight(_HEADER)
        summary = holding(stacked(None, *self._summary, margin=7), _HEADER)
        titles, over_tree, over_bar = self._beside_lanes
        self._tree_column = holding(
            stacked(self.tree_header, over_tree, self.tree, self._scale, _space(_BAR))
        )
        names_column = holding(stacked(summary, titles, self.names, self._labels, _space(_BAR)))
        self._corner = _space(0)
        grid_column = holding(
            in_a_row(
                stacked(self.overview, self.ruler, self.lanes, self.grid, self.tracks, self.across),
                stacked(_space(_HEADER), over_bar, self.down, self._corner, _space(_BAR)),
            )
        )
        self._splitter = QSplitter(childrenCollapsible=False, handleWidth=1)
        for index, column in enumerate([self._tree_column, names_column, grid_column]):
            column.setMinimumWidth(70)
            self._splitter.addWidget(column)
            self._splitter.setStretchFactor(index, int(column is grid_column))
        settings = self._settings
        self._splitter.setSizes(
            [settings.get(_TREE_WIDTH_SETTING, 150), self.names.natural_width(), 300]
        )
        self._splitter.splitterMoved.connect(
            lambda: settings.set(_TREE_WIDTH_SETTING, max(70, self._tree_column.width()))
        )
        # The banner comes and goes by itself. Above the grid, it would move rows under the pointer.
        self._layout = stacked(
            self.find_bar, self.review_bar, self._splitter, self.panes, self.legend, self.banner
        )
        self.setLayout(self._layout)

    def _scroll_bar(self, axis: Axis, orientation: Qt.Orientation) -> QScrollBar:
        """Its unit is a device pixel, or several where those would not fit in 32 bits."""
        bar, viewport = QScrollBar(orientation), self.session.viewport

        def unit() -> int:
            return axis.largest_offset // 2**30 + 1

        def follow() -> None:
            bar.blockSignals(True)
            bar.setRange(0, max(axis.largest_offset, axis.offset) // unit())
            bar.setPageStep(axis.span // unit())
            bar.setSingleStep(max(1, round(axis.cell)))
            bar.setValue(axis.offset // unit())
            bar.blockSignals(False)

        bar.valueChanged.connect(lambda value: viewport.scroll_to(axis, value * unit()))
        viewport.changed.connect(follow)
        return bar

    def _fill_in(self) -> None:
        if not self._closed:
            self.session.begin()

    def _describe(self) -> None:
        version, hidden = (
            self.session.document.current,
            int(self.session.document.order.hidden.sum()),
        )
        counts = ((hidden, "row"), (len(version.marks.hidden), "column"))
        unseen = [counted(count, what) for count, what in counts if count]
        looks, unit = self.session.looks, 3 if self.session.looks.translation else 1
        remarks = [f"{', '.join(unseen)} hidden"] * bool(unseen)
        remarks += ["ruler by ★" + "’s bases" * (unit > 1)] * (looks.numbering_row is not None)
        size = counted(version.width // unit, "codon" if unit > 1 else "column")
        lines = (
            "; ".join(remarks),
            counted(len(version.rows), f"{version.alphabet.label} row"),
            "not aligned" if version.ragged else size,
        )
        for line, text in zip(self._summary, lines, strict=True):
            line.setText(text)
            line.setToolTip(text)

    def _fit_lanes(self) -> None:
        for part in (self.lanes, *self._beside_lanes):
            part.setFixedHeight(self.lanes.needed_height)

    def _fit_names(self) -> None:
        outline = self.names.shows_descriptions, self.names.values_width()
        if outline != self._names_outline:
            self._names_outline = outline
            tree, names, grid = self._splitter.sizes()
            wanted = self.names.natural_width()
            self._splitter.setSizes([tree, wanted, grid + names - wanted])
            self.names.update()

    def _show_legend(self) -> None:
        colours = self.session.cell_colours
        is_wanted = colours.is_comparing or colours.needs_legend or self._asks_for_legend
        if is_wanted == self.legend.isHidden():
            self.legend.setVisible(is_wanted)

    def _show_new_tracks(self) -> None:
        """This runs in each frame of a drag, so it lays nothing out unless it must."""
        if self._stack().tracks != self.tracks.stack.tracks:
            self._show_chosen_parts()

    def _stack(self) -> tracks.Stack:
        """The bars give way where they would leave only a few rows, until the user chooses some."""
        stack = tracks.Stack.of(self.tracks.sources, self._settings)
        room = self.grid.height() + self.tracks.height() - stack.height
        wanted = _USUAL_LINE * min(_FEWEST_LINES, self.session.viewport.lines.count)
        is_crowded = self.tracks.isVisible() and room < wanted
        return stack._replace(tracks=[]) if is_crowded and not self._keeps_bars else stack

    def _share_height(self, panes: int) -> None:
        """So that each version of a comparison shows about as many rows."""
        above = _HEADER + self.lanes.needed_height + _BAR
        each = max(_USUAL_LINE, (self.height() - above - _BESIDE_PANE * (panes + 1)) // (panes + 1))
        self._layout.setStretch(2, above + each)
        self._layout.setStretch(3, panes * (_BESIDE_PANE + each))

    def _show_chosen_parts(self) -> None:
        """A comparison takes the room of the tracks, so that its ribbons can touch the grid."""
        settings, others = self._settings, self.session.comparison.others
        self._tree_column.setVisible(settings.get(TREE_SETTING, True))
        self._asks_for_legend = settings.get(LEGEND_SETTING, False)
        self._fit_names()
        self._show_legend()
        self.panes.setVisible(bool(others))
        self._share_height(len(others))
        self._keeps_bars |= chosen_tracks(settings) != self._first_tracks
        self.tracks.show_stack(self._stack())
        for part in (self.tracks, self._labels, self._scale, self._corner):
            part.setFixedHeight(self.tracks.stack.height)
            part.setVisible(settings.get(TRACKS_SETTING, True) and not others)


def _space(height: int) -> QWidget:
    return holding(stacked(), height)
